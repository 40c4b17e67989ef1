import type { Framework, Upstream } from '../framework.js';
import { asksForOldName, prefers, reviewCascade, usesKohana } from './cascade.js';
import { reviewNames } from './names.js';
import { reviewModels } from './orm.js';

/** A class of the system folder, and one of each module that comes with it. Kohana 3.2 has them in lower case. */
const STOCK_CLASS =
  /^(.+\/)classes\/Kohana\/(Core|Auth|Cache|Codebench|Database|Encrypt|Image|Kodoc|Minion\/Task|ORM|Pagination|Unittest\/Tests)\.php$/i;

/** Kohana 3 and Koseven. Their other reflections only call methods. Codebench prints names, and is not answered for. */
export const kohana: Framework = {
  upstream,
  prefers,
  asksForOldName,
  conventions: (program) => (usesKohana(program) ? { name: 'Kohana', findsByPath: true } : undefined),
  explains:
    /^Kohana_(ORM::(_initialize|_load_result|get|set)|Minion_Task::(convert_class_to_task|_help)|Database_Result::__construct|Kohana_Exception::\w+|Debug::\w+|Log::add|Kodoc\w*::\w+|Request_Client_Internal::execute_request)$/i,
  *review(review) {
    if (!usesKohana(review.program)) return;
    yield* reviewCascade(review);
    yield* reviewModels(review);
    yield* reviewNames(review);
  },
};

function upstream(paths: ReadonlySet<string>): Upstream[] {
  // An application may replace one of these files with a copy of its own.
  const isApplication = (folder: string): boolean => paths.has(`${folder}bootstrap.php`);
  const folders = new Set([...paths].flatMap((path) => STOCK_CLASS.exec(path)?.[1] ?? []));
  const places = [...folders].filter((folder) => !isApplication(folder));
  return places.length > 0 ? [{ name: 'Kohana', places }] : [];
}
