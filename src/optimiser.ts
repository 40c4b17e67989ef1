import v8 from 'node:v8';

// V8's optimising compiler is tuned for programs that run long. These settings are for commands only, never the API.
// Each must save a tenth of its command's time: docs/benchmarks.md has the figures.

/** For work that is over before optimised code pays off. */
export function optimiseNothing(): void {
  v8.setFlagsFromString('--no-opt');
}

/** For parsing a few small PHP files: optimising the parser would take longer than they do. */
export function leaveParserUnoptimised(): void {
  v8.setFlagsFromString('--wasm-tiering-budget=2000000000');
}
