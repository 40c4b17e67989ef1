// Writes docs/commands.md from the built commands. With --check, it only tells whether that page is current.
import fs from 'node:fs';
import path from 'node:path';
import { Config } from '@oclif/core';

const root = path.dirname(import.meta.dirname);
const page = path.join(root, 'docs/commands.md');

const INTRODUCTION = `# Commands

<!-- Generated from the commands by \`npm run docs\`. Edit those, not this page. -->

\`modwright COMMAND --help\` shows the same text. [The command line](command-line.md) covers exit codes, \`--json\`,
colour and completion.`;

/** Flags that mean the same in many commands, and are listed once. */
const SHARED = ['dry-run', 'patch', 'yes', 'strict', 'json'];

function text(words = '') {
  // Outside code, Markdown would take these for markup.
  return words.replace(/`[^`]*`|[\\<*]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

function table(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map(
    (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`,
  );
  return lines.join('\n');
}

function meaningOf({ summary, description, options, required, default: fallback }) {
  return [
    text(summary),
    text(description),
    options && `One of ${options.map((option) => `\`${option}\``).join(', ')}.`,
    required && 'Required.',
    fallback && `Default: \`${fallback}\`.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function flagRow(flag) {
  const value = flag.type === 'option' ? ` ${flag.helpValue ?? flag.name.toUpperCase()}` : '';
  return [
    `${flag.char ? `\`-${flag.char}\`, ` : ''}\`--${flag.allowNo ? '[no-]' : ''}${flag.name}${value}\``,
    meaningOf(flag),
  ];
}

function nameOf({ id }) {
  return id.replaceAll(':', ' ');
}

function sectionOf(command, sharedRows) {
  const args = Object.values(command.args).filter(({ hidden }) => !hidden);
  const flags = Object.values(command.flags).filter(({ hidden }) => !hidden);
  const isShared = (flag) => sharedRows.some((row) => String(row) === String(flagRow(flag)));
  const usage = args.map(({ name, required }) => (required ? name.toUpperCase() : `[${name.toUpperCase()}]`));
  const rows = [
    ...args.map((arg) => [`\`${arg.name.toUpperCase()}\``, meaningOf(arg)]),
    ...flags.filter((flag) => !isShared(flag)).map(flagRow),
  ];
  const shared = flags.filter(isShared).map(({ name }) => `\`--${name}\``);
  const examples = command.examples
    .map((example) => (typeof example === 'string' ? example : `# ${example.description}\n${example.command}`))
    .join('\n')
    .replaceAll('<%= config.bin %>', 'modwright')
    .replaceAll('<%= command.id %>', nameOf(command));
  return [
    `## ${nameOf(command)}`,
    `\`${['modwright', nameOf(command), ...usage].join(' ')}\``,
    `${text(command.summary)} ${text(command.description)}`.trim(),
    rows.length > 0 && table(['Argument or flag', 'Meaning'], rows),
    shared.length > 0 && `[Shared flags](#shared-flags): ${shared.join(', ')}.`,
    `\`\`\`sh\n${examples}\n\`\`\``,
  ];
}

const config = await Config.load(root);
const commands = config.commands.filter(({ hidden }) => !hidden);
const sharedRows = SHARED.map((name) => flagRow(config.findCommand('undo').flags[name]));
const index = commands.map((command) => [
  `[${nameOf(command)}](#${command.id.replaceAll(':', '-')})`,
  text(command.summary),
]);
const blocks = [
  INTRODUCTION,
  table(['Command', 'Purpose'], index),
  '## Shared flags',
  table(['Flag', 'Meaning'], sharedRows),
  ...commands.flatMap((command) => sectionOf(command, sharedRows)),
];
const reference = `${blocks.filter(Boolean).join('\n\n')}\n`;

if (!process.argv.includes('--check')) {
  fs.writeFileSync(page, reference);
} else if (fs.readFileSync(page, 'utf8') !== reference) {
  console.error('docs/commands.md is out of date. Run `npm run docs`.');
  process.exitCode = 1;
}
