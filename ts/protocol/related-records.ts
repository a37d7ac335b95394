/** Asks which records a FileMaker relationship leads to from one record. */

export interface RelatedRequest {
  /** The names of two occurrences. */
  readonly from: string;
  readonly to: string;
  readonly rowId: number;
  /** The most ids to give. */
  readonly most: number;
}

export interface RelatedIds {
  /** In the relationship's order. */
  readonly rowIds: readonly number[];
  readonly total: number;
}
