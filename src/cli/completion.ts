// oclif's own plug-in stops completing after the first argument or flag in bash, and turns off file names.
import type { Interfaces } from '@oclif/core';

/** What may follow the words of `path`, a topic or a command. */
interface Context {
  path: string;
  isCommand: boolean;
  words: string[];
  flags: { name: string; description: string; takesValue: boolean; values: readonly string[] }[];
}

export function completionScript(shell: string, config: Interfaces.Config): string[] {
  const contexts = contextsOf(config);
  if (shell === 'fish') return fishScript(config.bin, contexts);
  return (shell === 'zsh' ? zshScript : bashScript)(config.bin, contexts);
}

function contextsOf({ commands }: Interfaces.Config): Context[] {
  const visible = commands.filter(({ hidden }) => !hidden);
  const topics = new Map<string, Set<string>>();
  for (const { id } of visible) {
    id.split(':').forEach((word, index, words) => {
      const path = words.slice(0, index).join(' ');
      topics.set(path, (topics.get(path) ?? new Set<string>()).add(word));
    });
  }
  const help = { name: 'help', description: 'Show help.', takesValue: false, values: [] };
  return [
    ...[...topics].map(([path, words]) => ({ path, isCommand: false, words: [...words], flags: [help] })),
    ...visible.map(({ id, args, flags }) => ({
      path: id.replaceAll(':', ' '),
      isCommand: true,
      words: Object.values(args).flatMap(({ options }) => options ?? []),
      flags: Object.values(flags)
        .filter(({ hidden }) => !hidden)
        .map((flag): Context['flags'][number] => ({
          name: flag.name,
          description: flag.summary ?? flag.description ?? '',
          takesValue: flag.type === 'option',
          values: (flag.type === 'option' && flag.options) || [],
        }))
        .concat(help),
    })),
  ];
}

/** Sets `candidates` from `typed` (the words before the cursor), `previous` and `current`. Empty: complete file names. */
function candidatesInSh(contexts: readonly Context[]): string[] {
  const branches = contexts.flatMap(({ path, isCommand, words, flags }) => [
    `    ${isCommand ? `'${path} '*` : `'${path && `${path} `}'`})`,
    '      case $previous:$current in',
    ...flags
      .filter(({ takesValue }) => takesValue)
      .map(({ name, values }) => `        --${name}:*) candidates='${values.join(' ')}' ;;`),
    `        *:-*) candidates='${flags.map(({ name }) => `--${name}`).join(' ')}' ;;`,
    `        *) candidates='${words.join(' ')}' ;;`,
    '      esac ;;',
  ]);
  return ['  local candidates=', '  case "${typed:+$typed }" in', ...branches, '  esac'];
}

function bashScript(bin: string, contexts: readonly Context[]): string[] {
  return [
    `_${bin}() {`,
    '  local typed="${COMP_WORDS[*]:1:COMP_CWORD-1}" previous=${COMP_WORDS[COMP_CWORD-1]} current=${COMP_WORDS[COMP_CWORD]}',
    ...candidatesInSh(contexts),
    '  COMPREPLY=($(compgen -W "$candidates" -- "$current"))',
    '}',
    `complete -o default -F _${bin} ${bin}`,
  ];
}

function zshScript(bin: string, contexts: readonly Context[]): string[] {
  return [
    `_${bin}() {`,
    '  local typed="${words[2,CURRENT-1]}" previous=${words[CURRENT-1]} current=${words[CURRENT]}',
    ...candidatesInSh(contexts),
    '  compadd -- ${=candidates} || _files',
    '}',
    `compdef _${bin} ${bin}`,
  ];
}

function fishScript(bin: string, contexts: readonly Context[]): string[] {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const completions = contexts.flatMap(({ path, isCommand, words, flags }) => {
    const pattern = `${path && `${path} `}${isCommand ? '*' : ''}`;
    const complete = `complete -c ${bin} -n ${quote(`_${bin}_after "${pattern}"`)}`;
    const choices = (values: readonly string[]): string => (values.length > 0 ? ` -f -a '${values.join(' ')}'` : '');
    return [
      ...(words.length > 0 ? [complete + choices(words)] : []),
      ...flags.map(
        ({ name, description, takesValue, values }) =>
          `${complete} -l ${name}${takesValue ? ' -r' : ''}${choices(values)} -d ${quote(description)}`,
      ),
    ];
  });
  return [
    `function _${bin}_after`,
    '  set -l typed (commandline -opc)[2..]" "',
    '  set -l line (string join "" -- $typed)',
    '  string match -q -- $argv[1] "$line"',
    'end',
    ...completions,
  ];
}
