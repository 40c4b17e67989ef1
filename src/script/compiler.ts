import { Project, ts } from 'ts-morph';

/** Where ts-morph serves its bundled lib.*.d.ts files. No such folder is on disk. */
export const LIB_FOLDER = '/node_modules/typescript/lib';

const NODE_GLOBALS = ['Buffer', 'global', 'process', 'require', 'module', 'exports', 'NodeJS', 'JSX', 'globalThis'];
const NEWER_GLOBALS = ['Iterator', 'AsyncIterator', 'Iterable', 'AsyncIterable', 'Generator', 'Temporal', 'undefined'];
const LIBS = ['es5', 'es2015.collection', 'es2015.promise', 'es2015.proxy', 'es2015.reflect', 'es2015.symbol']
  .concat('es2017.sharedmemory', 'es2020.bigint', 'es2021.promise', 'es2021.weakref', 'esnext.disposable')
  .concat('dom', 'webworker');

let libHost: ts.ModuleResolutionHost | undefined;
let builtIns: Set<string> | undefined;

export function readLibFile(file: string): string | undefined {
  libHost ??= new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  return libHost.fileExists(file) ? libHost.readFile(file) : undefined;
}

/** Whether the language, browsers or Node have a global value of this name, or TypeScript a utility type. */
export function isBuiltIn(name: string): boolean {
  builtIns ??= new Set([...NODE_GLOBALS, ...NEWER_GLOBALS, ...LIBS.flatMap(globalsOf)]);
  return builtIns.has(name);
}

function globalsOf(lib: string): string[] {
  const text = readLibFile(`${LIB_FOLDER}/lib.${lib}.d.ts`) ?? '';
  const pattern =
    lib === 'es5' ? /\b(?:declare \w+|type(?= \w+\s*[<=])) (\w+)/g : /\bdeclare (?:var|function|namespace) (\w+)/g;
  return [...text.matchAll(pattern)].map(([, name = '']) => name);
}

export function textOf({ messageText }: ts.Diagnostic): string {
  return ts.flattenDiagnosticMessageText(messageText, ' ');
}
