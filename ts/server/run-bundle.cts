/** A thread's entry: it runs the bundle that it is sent. It is CommonJS, which Node starts sooner. */
const { pathToFileURL } = process.getBuiltinModule('node:url');
const vm = process.getBuiltinModule('node:vm');
const { parentPort } = process.getBuiltinModule('node:worker_threads');

export interface BundleMessage {
  /** The worker to start. */
  readonly name: 'private' | 'hosted';
  readonly file: string;
  /** In ASCII. */
  readonly source: Uint8Array;
  readonly compiled?: Uint8Array;
}

type Bundle = (load: NodeJS.Require, url: URL) => Record<BundleMessage['name'], { start(): void }>;

parentPort!.once('message', ({ name, file, source, compiled }: BundleMessage) => {
  const script = new vm.Script(Buffer.from(source.buffer).toString('latin1'), { filename: file, cachedData: compiled });
  (script.runInThisContext() as Bundle)(require, pathToFileURL(file))[name].start();
});
