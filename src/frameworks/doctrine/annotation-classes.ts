import { replace, spansIn } from '../../changes/text-edits.js';
import type { Advice, Review } from '../advice.js';
import { annotationsOf } from '../annotations.js';
import { classesIn } from '../../php/program/classes.js';
import { subjectsAmong } from '../usage.js';

/** The parser checks an annotation's values against the `@var` of its class, which it takes as a global name. */
export function* reviewAnnotationClasses(review: Review): Generator<Advice> {
  const { files, classes } = review.program;
  const members = files.own.filter(({ source }) => source.includes('@Annotation')).flatMap(classesIn);
  for (const { file, declaration } of members) {
    if (!annotationsOf(file.nodeAt(declaration)).some(({ written }) => written === 'Annotation')) continue;
    for (const reference of spansIn(declaration, file.facts.references).filter(({ role }) => role === 'doc'))
      for (const subject of subjectsAmong(review, classes.all(reference.name)).slice(0, 1))
        yield {
          subject,
          kind: 'pin',
          what: 'annotation type',
          change: { file, edit: replace(reference, `\\${subject.to}`) },
        };
  }
}
