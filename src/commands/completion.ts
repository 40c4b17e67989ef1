import { Args } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';

export default class Completion extends BaseCommand {
  static override summary = 'Print a script that completes commands and flags in your shell.';
  static override enableJsonFlag = false;
  static override examples = [
    { description: 'In ~/.bashrc:', command: 'eval "$(<%= config.bin %> completion bash)"' },
    { description: 'In ~/.zshrc, after compinit:', command: 'eval "$(<%= config.bin %> completion zsh)"' },
    { description: 'In ~/.config/fish/config.fish:', command: '<%= config.bin %> completion fish | source' },
  ];
  static override args = {
    shell: Args.string({
      description: 'Your shell.',
      options: ['bash', 'zsh', 'fish'],
      required: true,
      ignoreStdin: true,
    }),
  };

  async run(): Promise<void> {
    const { args } = await this.parse(Completion);
    const { completionScript } = await import('../cli/completion.js');
    this.print(completionScript(args.shell, this.config));
  }
}
