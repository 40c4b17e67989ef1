import fs from 'node:fs';
import { Flags, type Interfaces } from '@oclif/core';
import { messageOf, UsageError } from '../errors.js';
import type { Checks, PageOptions } from '../migrate/verify/checks.js';

const DEFAULTS = { maxPages: 200, maxSeconds: 120 };
const ofPages = { helpGroup: 'PROOF', dependsOn: ['verify-pages'] };

/** For each command that can keep its changes only if the project's tests or pages stay as good. */
export const verifyFlags = {
  verify: Flags.string({
    description: "Run this in the project's root before and after, and undo the changes if the tests get worse.",
    helpValue: 'COMMAND',
    helpGroup: 'PROOF',
    exclusive: ['dry-run', 'patch', 'write-map'],
  }),
  junit: Flags.string({
    description: 'Compare test by test, from this JUnit report that the --verify command writes.',
    helpValue: 'FILE',
    helpGroup: 'PROOF',
    dependsOn: ['verify'],
  }),
  'verify-pages': Flags.string({
    description: 'Crawl your own running site from here before and after, and undo the changes if a page differs.',
    helpValue: 'URL',
    helpGroup: 'PROOF',
    exclusive: ['dry-run', 'patch', 'write-map'],
  }),
  cookie: Flags.string({
    description: 'Send this to the site, for pages behind a login. Default: the variable MODWRIGHT_COOKIE.',
    helpValue: 'NAME=VALUE',
    ...ofPages,
  }),
  paths: Flags.string({
    description: 'Also crawl from the paths in this file, one a line.',
    helpValue: 'FILE',
    ...ofPages,
  }),
  'before-each': Flags.string({
    description: "Run this in the project's root before each crawl, to reset a database or a cache.",
    helpValue: 'COMMAND',
    ...ofPages,
  }),
  'allow-new-names': Flags.boolean({
    description: "Let a page's text show the new name of a class where it showed the old one.",
    ...ofPages,
  }),
  'max-pages': Flags.integer({
    description: `Compare at most this many pages. Default: ${DEFAULTS.maxPages}.`,
    helpValue: 'N',
    min: 1,
    ...ofPages,
  }),
  'max-seconds': Flags.integer({
    description: `Look for pages for at most this long. Default: ${DEFAULTS.maxSeconds}.`,
    helpValue: 'N',
    min: 1,
    ...ofPages,
  }),
};

type VerifyFlags = Partial<Interfaces.InferredFlags<typeof verifyFlags>>;

/** What the flags ask to be checked, if anything. */
export function checksOf(flags: VerifyFlags): Checks | undefined {
  const { verify: command, junit, 'verify-pages': url } = flags;
  if (command?.trim() === '') throw new UsageError('--verify is empty.', 'Give it the command that runs your tests.');
  if (command === undefined && url === undefined) return undefined;
  return {
    tests: command === undefined ? undefined : { command, junit },
    pages: url === undefined ? undefined : pageOptionsOf(url, flags),
  };
}

/** For a flag that means nothing without tests or pages. */
export function needChecks(flag: string, checks: Checks | undefined): Checks {
  if (checks) return checks;
  throw new UsageError(`${flag} has nothing to go by.`, 'Add --verify "COMMAND", --verify-pages URL, or both.');
}

// No message here repeats the address or the cookie: either may hold a password.
function pageOptionsOf(address: string, flags: VerifyFlags): PageOptions {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new UsageError('--verify-pages is no web address.', 'Give it one such as http://localhost:8080/.');
  }
  const cookie = (flags.cookie ?? process.env.MODWRIGHT_COOKIE)?.replace(/^cookie:/i, '').trim() || undefined;
  if (cookie !== undefined && !/^[^=]+=/.test(/^[ -~]+$/.test(cookie) ? cookie : '')) {
    throw new UsageError(
      'The cookie is not of the form NAME=VALUE.',
      "Copy the Cookie header from your browser's tools.",
    );
  }
  return {
    url,
    cookie,
    paths: flags.paths === undefined ? [] : readPaths(flags.paths, url),
    beforeEach: flags['before-each']?.trim() || undefined,
    allowsNewNames: flags['allow-new-names'],
    maxPages: flags['max-pages'] ?? DEFAULTS.maxPages,
    maxSeconds: flags['max-seconds'] ?? DEFAULTS.maxSeconds,
  };
}

function readPaths(file: string, site: URL): URL[] {
  let text: string;
  try {
    text = fs.readFileSync(file, 'utf8');
  } catch (error) {
    throw new UsageError(`Could not read ${file}: ${messageOf(error)}`, 'Give --paths a file with one path a line.');
  }
  return text.split('\n').flatMap((line, index) => {
    const given = line.trim();
    if (given === '' || given.startsWith('#')) return [];
    const url = URL.canParse(given, site.href) ? new URL(given, site) : undefined;
    if (url?.origin === site.origin) return url;
    throw new UsageError(`${file}:${index + 1} is no page of ${site.origin}.`, 'Write a path, such as /admin/orders.');
  });
}
