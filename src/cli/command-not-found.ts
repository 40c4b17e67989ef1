import { Help, type Hook } from '@oclif/core';
import { UsageError } from '../errors.js';
import { reportFailure } from './failure.js';
import { didYouMean } from './suggest.js';

/** oclif's hook for an unknown command. Its `id` holds every word before the first flag, arguments too. */
const commandNotFound: Hook.CommandNotFound = async ({ id, argv = [], config }) => {
  const words = id.split(':');
  if (words[0] === 'help') return new Help(config).showHelp(words.slice(1));

  const commands = config.commands.filter(({ hidden }) => !hidden).map((command) => command.id.replaceAll(':', ' '));
  const topics = config.topics.map(({ name }) => name).filter((name) => !name.includes(':'));
  const prefix = `${config.bin} `;
  const [first = ''] = words;
  const withoutTopic = commands.find((command) => command.endsWith(` ${first}`));
  const suggestion =
    didYouMean(withoutTopic ?? '', commands, prefix) ??
    (words.length > 1 ? didYouMean(words.slice(0, 2).join(' '), commands, prefix) : undefined) ??
    didYouMean(first, topics, prefix);
  const nextStep = [suggestion ?? [], `\`${config.bin} --help\` lists the commands.`].flat().join(' ');
  await reportFailure(new UsageError(`There is no command "${words.join(' ')}".`, nextStep), argv.includes('--json'));
};

export default commandNotFound;
