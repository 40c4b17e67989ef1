import type { Prompter } from '../scaffold/questions.js';

/** Asks through inquirer, which is loaded with the first question. */
export function terminalPrompter(print: (lines: string[]) => void): Prompter {
  const prompts = (): Promise<typeof import('@inquirer/prompts')> => import('@inquirer/prompts');
  return {
    input: async (question) => (await prompts()).input(question),
    password: async (message) => (await prompts()).password({ message, mask: true }),
    select: async (message, choices) => (await prompts()).select({ message, choices }),
    confirm: async (message, usual) => (await prompts()).confirm({ message, default: usual }),
    async confirmOverwrite(change) {
      const { formatDiff } = await import('../report/diff.js');
      const { printable } = await import('../report/terminal.js');
      print([formatDiff(change)]);
      return (await prompts()).confirm({ message: `Overwrite ${printable(change.file)}?`, default: false });
    },
  };
}
