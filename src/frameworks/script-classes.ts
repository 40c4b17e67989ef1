import type { ClassTool } from './class-tool.js';
import { typeOrmClasses } from './typeorm/classes.js';

/** What packages for TypeScript and JavaScript do with classes, their names and their source. */
export const CLASS_TOOLS: Readonly<Record<string, ClassTool>> = {
  jqueryClass: { declaresGlobal: /^(jQuery|\$)\.(Class|Model|Controller)(\.extend)?$/ },
  ext: { declaresGlobal: /^Ext\.define$/, makesClass: /^Ext\.(extend|define)$/ },
  dojo: { declaresGlobal: /^(dojo\.)?declare$/, makesClass: /^(dojo\.)?declare$/ },
  qooxdoo: { declaresGlobal: /^qx\.(Class|Interface|Mixin)\.define$/ },
  prototype: { makesClass: /^Class\.create$/ },
  mootools: { makesClass: /^Class$/ },
  openLayers: { makesClass: /^OpenLayers\.Class$/ },
  backbone: { makesClass: /^Backbone\.\w+\.extend$/ },
  react: {
    makesClass: /^(React\.createClass|createReactClass)$/,
    wrapsComponent: /^(React\.)?(memo|forwardRef|lazy)$/,
  },
  browserDrivers: {
    takesSource:
      /(^|\.)(evaluate(Handle|All|OnNewDocument)?|\$\$?eval|addInitScript|waitForFunction|execute(Async)?Script)$/,
  },
  workers: { takesSource: /^(greenlet|workerize|useWorker|useWebWorkerFn|\w*[pP]ool\.exec|Worker)$/ },
  testRunners: { snapshots: /\.(snap|snapshot|storyshot)$|(^|\/)(__snapshots__|(tap-)?snapshots)\/.*\.(md|txt|c?js)$/ },
  migrationRunners: { recordsClassesIn: /(^|\/)(migrations?|seed(er)?s)\//i },
  typeOrm: typeOrmClasses,
};

type Pattern = {
  [Part in keyof ClassTool]-?: Required<ClassTool>[Part] extends RegExp ? Part : never;
}[keyof ClassTool];

const TOOLS = Object.values(CLASS_TOOLS);

export function someTool(part: Pattern, text: string): boolean {
  return TOOLS.some((tool) => tool[part]?.test(text));
}
