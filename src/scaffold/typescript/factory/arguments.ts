import { shellWordOf } from '../../../changes/paths.js';
import { UsageError } from '../../../errors.js';
import { nameOf } from '../../names.js';
import type { Questions } from '../../questions.js';
import type { Type } from '../ts-morph.js';
import type { Parameter } from './constructor.js';
import { type Argument, configArgument } from './factory-file.js';
import type { Injectable } from './injectables.js';
import { alternativesOf, identityOf } from './type-identity.js';

export interface ArgumentSources {
  className: string;
  /** Without the service that is being built. */
  injectables: readonly Injectable[];
  /** The answers from `--inject`. */
  given: ReadonlyMap<string, string>;
  questions: Questions;
}

const OMITTED: Argument = { expression: 'undefined', services: [] };

/** What to pass for each parameter: what the user said, else what its type leaves no doubt about, else an answer. */
export async function chooseArguments(parameters: readonly Parameter[], sources: ArgumentSources): Promise<Argument[]> {
  const { className, given, injectables, questions } = sources;
  const stray = [...given.keys()].find((name) => !parameters.some((parameter) => parameter.name === name));
  if (stray !== undefined) {
    const names = parameters.map(({ name }) => name).join(', ') || 'none';
    throw new UsageError(`${className} has no parameter named ${stray}.`, `Its parameters are: ${names}.`);
  }
  const inferred = parameters.map((one) => (given.has(one.name) ? undefined : infer(one, injectables)));
  const open = parameters.filter(({ name }, index) => !given.has(name) && !inferred[index]);
  const labels = injectables.map(({ label }) => label).join(', ');
  const missing: [string, string] = [
    `Cannot tell what to pass to ${className} for:\n${open.map((one) => `  ${describe(one, injectables)}`).join('\n')}`,
    `Add ${open.map(({ name }) => `--inject ${shellWordOf(name)}=…`).join(' ')}, with a setting as config:SECTION.KEY or one of: ` +
      `${labels}. A class becomes a service through \`modwright scaffold factory CLASS\`.`,
  ];

  const args: Argument[] = [];
  for (const [index, parameter] of parameters.entries()) {
    args.push(
      inferred[index] ??
        (await questions.text({
          message: `What to pass for ${describe(parameter, injectables)}\n  config:SECTION.KEY, or one of: ${labels}\n `,
          given: given.get(parameter.name),
          parse: (answer) => parseAnswer(answer, parameter, injectables),
          missing,
        })),
    );
  }
  return args.slice(0, args.findLastIndex((argument) => argument !== OMITTED) + 1);
}

function infer(parameter: Parameter, injectables: readonly Injectable[]): Argument | undefined {
  if (parameter.rest) return OMITTED;
  const candidates = candidatesFor(parameter, injectables);
  const chosen = candidates.length === 1 ? candidates[0] : candidates.find(({ key }) => key === parameter.name);
  if (candidates.length > 0) return chosen?.argument;
  if (parameter.optional) return OMITTED;
  const alternatives = alternativesOf(parameter.declaration.getTypeNode()).map((node) => node.getText());
  const nothing = ['null', 'undefined'].find((word) => alternatives.includes(word));
  return (
    bundleFor(parameter.type, injectables) ??
    (nothing === undefined ? undefined : { expression: nothing, services: [] })
  );
}

/** Those of the very type if there are any, else those that extend or implement it. Mere likeness is no reason. */
function candidatesFor({ declaration, type }: Parameter, injectables: readonly Injectable[]): Injectable[] {
  const identities = alternativesOf(declaration.getTypeNode()).flatMap((node) => identityOf(node) ?? []);
  const types = (type.isUnion() ? type.getUnionTypes() : [type]).filter((one) => one.isObject());
  const exact = injectables.filter(
    (injectable) =>
      identities.some((identity) => identity === injectable.identity) ||
      types.some(({ compilerType }) => compilerType === injectable.type.compilerType),
  );
  return exact.length > 0
    ? exact
    : injectables.filter(({ lineage }) => lineage.some((one) => identities.includes(one)));
}

/** An object of services, such as `Pick<Services, 'database'>`. */
function bundleFor(type: Type, injectables: readonly Injectable[]): Argument | undefined {
  const members = type.isObject() && !type.isClass() ? type.getProperties().filter((one) => !one.isOptional()) : [];
  const services = members.map((member) => member.getName());
  const areServices = members.every((member) => {
    const service = injectables.find(({ label }) => label === member.getName());
    const [place] = member.getDeclarations();
    return service && place && service.type.isAssignableTo(member.getTypeAtLocation(place));
  });
  return members.length > 0 && areServices ? { expression: `{ ${services.join(', ')} }`, services } : undefined;
}

function describe(parameter: Parameter, injectables: readonly Injectable[]): string {
  const written = parameter.declaration.getTypeNode()?.getText().replace(/\s+/g, ' ') ?? 'any';
  const candidates = candidatesFor(parameter, injectables).map(({ label }) => label);
  return `${parameter.name}: ${written}${candidates.length > 1 ? ` (could be ${candidates.join(' or ')})` : ''}`;
}

function parseAnswer(answer: string, parameter: Parameter, injectables: readonly Injectable[]): Argument {
  const [head = '', ...keys] = answer.split('.');
  const source =
    injectables.find(({ label }) => label === head) ?? injectables.find(({ label }) => label === nameOf(head).camel);
  if (!source || (keys.length > 0 && !source.label.startsWith('config'))) {
    const labels = injectables.map(({ label }) => label).join(', ');
    throw new UsageError(`There is no service or setting named ${answer}.`, `Choose from: ${labels}.`);
  }
  const type = keys.reduce((owner, key) => typeOfSetting(owner, key, answer, parameter), source.type);
  // The parameter of a generic class takes its type from what it is given.
  const isOpen = parameter.rest || parameter.type.isTypeParameter();
  if (!isOpen && !type.isAssignableTo(parameter.type)) {
    throw new UsageError(`${answer} does not have the type of ${describe(parameter, [])}.`, 'Choose one that does.');
  }
  return keys.length === 0
    ? source.argument
    : configArgument([...source.argument.expression.split('.').slice(1), ...keys]);
}

function typeOfSetting(owner: Type, key: string, answer: string, { declaration }: Parameter): Type {
  // Before `npm install`, a schema's settings are unknown.
  const type = owner.isAny() ? owner : owner.getProperty(key)?.getTypeAtLocation(declaration);
  if (type && /^[A-Za-z_$][\w$]*$/.test(key)) return type;
  throw new UsageError(`There is no setting named ${answer}.`, "Declare it in its module's config.ts first.");
}
