import { createRequire } from 'node:module';
import type * as morph from 'ts-morph';

// `import` would first scan the whole CommonJS bundle for its exports, which takes 40% longer than `require`.
const loaded = createRequire(import.meta.url)('ts-morph') as typeof morph;

export const { getCompilerOptionsFromTsConfig, Node, Project, Scope, SyntaxKind, ts } = loaded;
export type Node = morph.Node;
export type Project = morph.Project;
export type * from 'ts-morph';
