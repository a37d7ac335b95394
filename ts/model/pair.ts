/** A keyword, column or other name, with the text that is given for it. */
export type Pair = readonly [name: string, value: string];
