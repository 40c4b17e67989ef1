import { PhpParser } from '../syntax/parser.js';
import { readFacts } from './read-facts.js';

/** Reads a batch in a worker thread. JSON crosses threads faster than many small objects do. */
export default async function readBatch(sources: string[]): Promise<string> {
  const parser = await PhpParser.load();
  return JSON.stringify(sources.map((source) => readFacts(parser, source)));
}
