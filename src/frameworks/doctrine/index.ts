import type { Framework } from '../framework.js';
import { usesNamespace } from '../usage.js';
import { reviewAnnotationClasses } from './annotation-classes.js';
import { reviewCalls } from './calls.js';
import { reviewHolds, reviewMigrations } from './holds.js';
import { mappedClassesOf } from './mapping.js';
import { reviewProxies } from './proxies.js';
import { reviewSchema, schemaNamesIn } from './schema.js';
import { reviewTargets } from './targets.js';

/** Its classes whose methods take an entity, or the name of one, only to find its mapping. */
const EXPLAINED = [
  'ORM\\(Configuration|EntityManager(Interface)?|EntityRepository|QueryBuilder|AbstractQuery|Query|NativeQuery|UnitOfWork)',
  'ORM\\(PersistentCollection|Query\\Expr|Query\\ResultSetMapping(Builder)?|Query\\Filter\\SQLFilter|Tools\\SchemaTool)',
  'ORM\\Mapping\\(ClassMetadataFactory|(Default)?EntityListenerResolver)',
  '(Common\\)?Persistence\\(ObjectManager|ObjectRepository|Mapping\\(Abstract)?ClassMetadataFactory)',
  'Common\\(Collections\\((Array|Readable)?Collection)|EventManager|EventSubscriber|Util\\ClassUtils|Proxy\\Autoloader)',
  'Common\\Annotations\\((Doc|Php)Parser|(Simple)?AnnotationReader)',
];

/** Doctrine ORM derives the schema from the names of entities, and resolves the names in a mapping by its own rules. */
export const doctrine: Framework = {
  explains: new RegExp(`^Doctrine\\\\(${EXPLAINED.join('|').replaceAll('\\', '\\\\')})::`, 'i'),
  *review(review) {
    const { program } = review;
    const hasReader = usesNamespace(program, /^Doctrine\\Common\\Annotations\b/i);
    if (hasReader || program.classes.has('Doctrine\\Common\\Annotations\\DocParser'))
      yield* reviewAnnotationClasses(review);
    if (usesNamespace(program, /^Doctrine\\(DBAL\\)?Migrations\\/i)) yield* reviewMigrations(review);
    if (!usesNamespace(program, /^Doctrine\\ORM\b/i) && !program.classes.has('Doctrine\\ORM\\EntityManager')) return;
    const mapped = mappedClassesOf(program);
    for (const each of [reviewHolds, reviewSchema, reviewTargets, reviewCalls, reviewProxies])
      yield* each(review, mapped);
  },
  spareNamesIn: schemaNamesIn,
};
