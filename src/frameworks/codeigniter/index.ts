import { words } from '../../php/program/flow/class-arguments.js';
import type { Framework, Upstream } from '../framework.js';
import { reviewDerivedNames } from './derived-names.js';
import { asksForOldName, reviewFiles, usesCodeIgniter } from './files.js';

const MAIN_FILE = '/core/CodeIgniter.php';
const CLASSES = `Benchmark Config Controller Exceptions Hooks Input Lang Loader Log Model Output Router Security URI Utf8
  Cache(_\\w+)? Calendar Cart DB(_\\w+)? Driver(_Library)? Email Encrypt(ion)? FTP Form_validation Image_lib Migration
  Pagination Parser Profiler Session(_\\w+)? Table Trackback Typography Unit_test Upload User_agent Xmlrpcs? Zip`;

/**
 * CodeIgniter 3. It reads class names in CI_Driver_Library, CI_Migration and CI_Profiler, which `review` answers for.
 * CI_Driver keys a cache of one request by them, CI_Upload reflects its own properties, and CI_Loader logs them.
 */
export const codeigniter: Framework = {
  upstream,
  asksForOldName,
  conventions: (program) =>
    usesCodeIgniter(program) ? { name: 'CodeIgniter', findsByPath: true, words: { hasPrefix: false } } : undefined,
  explains: new RegExp(
    `^(CI_(${CLASSES.split(/\s+/).join('|')})::\\w*|->set_((user|flash|temp)data|rules)|->custom_(result|row)_object|log_message|show_error|html_escape)$`,
    'i',
  ),
  stores: {
    0: words('->set_userdata, ->set_flashdata, ->set_tempdata'),
    1: words('->set_userdata, ->set_flashdata, ->set_tempdata'),
  },
  *review(review) {
    if (!usesCodeIgniter(review.program)) return;
    yield* reviewFiles(review);
    yield* reviewDerivedNames(review);
  },
};

function upstream(paths: ReadonlySet<string>): Upstream[] {
  const folders = [...paths].filter((path) => path.endsWith(MAIN_FILE)).map((path) => path.slice(0, -MAIN_FILE.length));
  return folders.map((folder) => ({ name: 'CodeIgniter', places: [`${folder}/`] }));
}
