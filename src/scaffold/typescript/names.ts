import type { Name, NameRule } from '../names.js';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const KEYWORDS = words(`arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield`);

/** What the templates name in a scope that also holds an entity. */
const TEMPLATE_LOCALS = words('c page paginate result title values excerpt yesOrNo');

/** Types and globals that the templates use in a file that also imports an entity. */
const TEMPLATE_TYPES = words(`Array Boolean Database DateText Generated Insertable Map Number Omit PageLinks Paginated
  PostForm Promise Selectable Services String Tables Validation DetailsOf LinkChange ListOf RecordDetails RecordFormBase RecordList
  RecordPage RepositoryOf SamplesOf SqlRepositoryBase TableOf`);

/** Members that every object has, and the form field of the CSRF token. */
const TAKEN_MEMBERS = new Set([...Object.getOwnPropertyNames(Object.prototype), 'csrf']);

export const BUILT_IN_SECTIONS = ['server', 'database'];

export const refuseName: NameRule = (name, role) => {
  if ((role === 'module' || role === 'model') && TEMPLATE_TYPES.has(name.pascal)) {
    return 'is the name of a type that the generated code uses';
  }
  if (role === 'module' && BUILT_IN_SECTIONS.includes(name.camel)) return 'is a section of the configuration';
  const isMember = role === 'field' || role === 'action' || role === 'module' || role === 'config';
  if (isMember && TAKEN_MEMBERS.has(name.camel)) return 'is reserved in the generated code';

  return role === 'action' && name.camel === 'then' ? 'would make the controller look like a promise' : undefined;
};

export function isKeyword(word: string): boolean {
  return KEYWORDS.has(word);
}

/** The variable that holds one entity: `album`, but `classItem` and `pageItem`. */
export function variableOf({ camel }: Name): string {
  return isKeyword(camel) || TEMPLATE_LOCALS.has(camel) ? `${camel}Item` : camel;
}
