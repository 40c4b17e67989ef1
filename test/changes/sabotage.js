// Preloaded into a process, this takes its orders from the environment: SABOTAGE="12 SIGKILL".
import fs from 'node:fs';

const CHANGES = 'open write ftruncate fchmod chmod rename mkdir unlink rm rmdir'
  .split(' ')
  .map((name) => `${name}Sync`);

/**
 * Strikes once, at the Nth change to the disk, with a signal or an error code. A write gets half of its bytes through.
 * @returns A function that ends the sabotage and tells whether it struck.
 */
export function sabotage(position, blow) {
  const originals = Object.fromEntries(CHANGES.map((name) => [name, fs[name]]));
  let remaining = position;
  for (const [name, original] of Object.entries(originals)) {
    fs[name] = (...args) => {
      const isHarmless = name === 'openSync' ? (args[1] ?? 'r') === 'r' : name === 'writeSync' && args[0] <= 2;
      if (isHarmless || --remaining !== 0) return original(...args);
      if (name === 'writeSync' && Buffer.isBuffer(args[1]) && !/^SIG(INT|TERM)/.test(blow)) {
        original(args[0], args[1].subarray(0, args[1].length >> 1));
      }
      if (!blow.startsWith('SIG')) throw Object.assign(new Error(`${blow}: sabotaged`), { code: blow, syscall: name });
      process.kill(process.pid, blow);
      return original(...args);
    };
  }
  return () => {
    Object.assign(fs, originals);
    return remaining <= 0;
  };
}

if (process.env.SABOTAGE) {
  const [position, blow] = process.env.SABOTAGE.split(' ');
  const end = sabotage(Number(position), blow);
  process.on('exit', () => end() || console.error('never struck'));
}
