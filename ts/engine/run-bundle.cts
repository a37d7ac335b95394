/** A thread's entry: it starts the bundle's worker that its argument names. It is CommonJS, which Node starts sooner. */
const fs = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const vm = process.getBuiltinModule('node:vm');

type Bundle = (load: NodeJS.Require, url: URL) => Record<string, { start(): void }>;

const bundle = path.join(__dirname, '../workers.bundle');
// The compiled form is for the system that made it. Another version of V8 declines it, and compiles the text itself.
const compiled = `${bundle}.${process.platform}-${process.arch}.v8`;
const cachedData = fs.existsSync(compiled) ? fs.readFileSync(compiled) : undefined;
const script = new vm.Script(fs.readFileSync(`${bundle}.js`, 'latin1'), { filename: `${bundle}.js`, cachedData });
(script.runInThisContext() as Bundle)(require, pathToFileURL(`${bundle}.js`))[process.argv[2]!]!.start();
