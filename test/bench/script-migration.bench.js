// `migrate namespaces` on TypeScript, type check and writing included, against `tsc --noEmit` of the same project.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { compare, modwright, scratchFolder } from './measure.js';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');

const nameOf = (index) => `App_Area${index % 20}_Part${index}`;

/** Each class has a file, a parent, and two other classes that it uses. */
function classFile(index) {
  const [parent, ...others] = [index >> 3, index >> 1, index - 1].map((other) => nameOf(Math.max(other, 0)));
  const imports = index === 0 ? [] : [...new Set([parent, ...others])];
  return `${imports.map((name) => `import { ${name} } from './${name}.js';\n`).join('')}
/** Part ${index} of the application. */
export class ${nameOf(index)}${index === 0 ? '' : ` extends ${parent}`} {
  private readonly items${index} = new Map<string, ${others[0]}>();

  add${index}(key: string, item: ${others[0]} = new ${others[0]}()): number {
    this.items${index}.set(key.trim().toLowerCase(), item);
    return this.items${index}.size;
  }

  find${index}(prefix: string): ${others[1]}[] {
    return [...this.items${index}.keys()].filter((key) => key.startsWith(prefix)).map(() => new ${others[1]}());
  }
}
`;
}

function writeProject(root, size) {
  fs.rmSync(root, { recursive: true, force: true });
  fs.mkdirSync(path.join(root, 'src'), { recursive: true });
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022' };
  fs.writeFileSync(path.join(root, 'package.json'), JSON.stringify({ name: 'bench', type: 'module' }));
  fs.writeFileSync(path.join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));
  for (let index = 0; index < size; index++)
    fs.writeFileSync(path.join(root, `src/${nameOf(index)}.ts`), classFile(index));
}

function contender(name, command, size) {
  const cwd = path.join(scratchFolder(), 'project');
  return { name: `${name}, ${size.toLocaleString('en')} files`, command, cwd, prepare: () => writeProject(cwd, size) };
}

export default async function () {
  const sizes = [2000, 1000, 4000];
  const migrations = sizes.map((size) => contender('`migrate namespaces`', modwright('migrate', 'namespaces'), size));
  const [, ...results] = await compare(
    [contender('`tsc --noEmit`', [process.execPath, TSC, '--noEmit'], 2000), ...migrations],
    {
      rounds: 3,
      warmUp: 0,
    },
  );
  for (const [index, { stdout }] of results.entries()) {
    if (!stdout.replace(/(?<=\d),/g, '').includes(`${sizes[index]} classes`))
      throw new Error(`Not all classes were migrated:\n${stdout}`);
  }
}
