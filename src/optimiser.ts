import v8 from 'node:v8';

// V8's optimising compiler is tuned for programs that run long. These settings are for commands only, never the API.
// Each must save a tenth of its command's time: docs/benchmarks.md has the figures.

/** For work that is over before optimised code pays off. */
export function optimiseNothing(): void {
  v8.setFlagsFromString('--no-opt');
}

/** For a few seconds' work spread over many functions, where compiling them all would take a quarter of the time. */
export function optimiseOnlyHotCode(): void {
  const major = Number.parseInt(process.versions.v8);
  // V8 prints an error for a flag that it does not know, so later versions keep their defaults.
  if (major > 13) return;
  v8.setFlagsFromString('--max-inlined-bytecode-size=100');
  v8.setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  v8.setFlagsFromString('--no-flush-bytecode');
  v8.setFlagsFromString('--no-parallel-scavenge');
  v8.setFlagsFromString(major < 12 ? '--interrupt-budget=1000000' : '--invocation-count-for-turbofan=20000');
}

/** For parsing a few small PHP files: optimising the parser would take longer than they do. */
export function leaveParserUnoptimised(): void {
  v8.setFlagsFromString('--wasm-tiering-budget=2000000000');
}
