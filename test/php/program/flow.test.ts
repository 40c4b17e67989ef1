import { describe, expect, test } from 'vitest';
import { UNKNOWN_PART } from '../../../src/php/patterns.js';
import { nameOfFunctionAround } from '../../../src/php/program/flow/callees.js';
import type { Source } from '../../../src/php/program/flow/sources.js';
import { trailOf } from '../../../src/php/program/flow/trail.js';
import { OPEN_TAG, programOf, type Sources } from './support.js';

/** One file or several. The expression that is asked about stands between « and ». */
type Code = string | Sources;

async function ask(code: Code) {
  const entries = Object.entries(typeof code === 'string' ? { 'a.php': code } : code);
  const [path, marked] = entries.find(([, text]) => text.includes('«'))!;
  const { files, flow } = await programOf(
    Object.fromEntries(entries.map(([file, text]) => [file, text.replace(/[«»]/g, '')])),
  );
  expect(files.unreadable).toEqual([]);
  const span = { start: OPEN_TAG.length + marked.indexOf('«'), end: OPEN_TAG.length + marked.indexOf('»') - 1 };
  const node = files.at(path)!.nodeAt(span);
  expect(node).toMatchObject(span);
  return { flow, node };
}

/** A text stands for itself, with `?` for what is unknown. */
function describeAll(sources: Iterable<Source>) {
  const described = [...sources].map(({ kind, type, text }) =>
    [kind === 'text' ? '' : kind, type, text.replaceAll(UNKNOWN_PART, '?')].filter(Boolean).join(' '),
  );
  return [...new Set(described)].sort();
}

const inFunction = (body: string) => `function f($p) { ${body} }`;
const inClass = (members: string) => `class C { ${members} }`;

describe('where a value comes from', () => {
  test.for<[string, Code, string[]]>([
    [
      'an item under a fixed key',
      inFunction("$a = ['x' => 'A', 'y' => 'B']; $a['z'] = 'C'; $a[$p->k] = 'D'; «$a['y']»;"),
      ['?', 'B', 'D', 'y'],
    ],
    [
      'the same through a property and a result',
      inClass(
        "private $a = ['x' => 'A', 'y' => 'B']; private function y() { return $this->a['y']; } function m() { «[$this->y()]»; }",
      ),
      ['B', 'y'],
    ],
    ['branches', inFunction("$a = 'A'; if ($p) $a = $p ? 'B' : 'C'; «$a»;"), ['A', 'B', 'C']],
    ['joined parts', inFunction("$a = 'Acme_'; $b = $p ? 'A' : 'B'; «\"{$a}Db_\" . $b»;"), ['Acme_Db_A', 'Acme_Db_B']],
    ['a known start', inFunction("«'Acme_' . $_GET['x']»;"), ['Acme_?']],
    ['an object', `namespace N; use X\\Y; ${inFunction('$a = new Y(); «$a»;')}`, ['object X\\Y']],
    ['a captured variable', inFunction("$a = 'A'; return function () use ($a) { «$a»; };"), ['A']],
    ['only the argument of this call', "function same($a) { return $a; } same('B'); «same('A')»;", ['A']],
    ['a declared type', 'function f(?A $a) { «$a»; }', ['object A']],
    ['a nested array', inFunction("$a = [['A']]; $a[0][] = 'B'; «$a[0][1]»;"), ['A', 'B']],
    ['a loop over an array', inFunction("foreach (['A', 'B'] as $a) «$a»;"), ['A', 'B']],
    ['list()', inFunction("list($a) = ['A']; «$a»;"), ['A']],
    ['not a variable of another function', `function g() { $a = 'B'; } ${inFunction("$a = 'A'; «$a»;")}`, ['A']],
    ['a function in another file', { 'a.php': '«NAME()»;', 'b.php': "function name() { return 'A'; }" }, ['A']],
    ['a function of a package', { 'a.php': '«name()»;', 'vendor/p/b.php': "function name() { return 'A'; }" }, ['A']],
    [
      'a method inherited from a package',
      {
        'a.php': 'class C extends P {} «C::name()»;',
        'vendor/p/P.php': "class P { static function name() { return 'A'; } }",
      },
      ['A'],
    ],
    ['a method of a trait', "trait T { function n() { return 'A'; } } class C { use T; } «(new C)->n()»;", ['A']],
    [
      'constants',
      { 'a.php': '«C::NAME»;', 'b.php': "class C { const NAME = BASE . '_A'; } define('BASE', 'Acme');" },
      ['Acme_A'],
    ],
    [
      'the callers of a private method',
      inClass("private function m($x, $a = 'A') { «$a»; } function n() { $this->m('X'); $this->m('X', 'B'); }"),
      ['A', 'B'],
    ],
    ['the callers of a public function', { 'a.php': inFunction('«$p»;'), 'b.php': "f('A');" }, ['A', 'outside']],
    [
      'not the callers of another class',
      "class C { static function m($a) { «$a»; } } class D { static function m($a) {} } C::m('A'); D::m('B');",
      ['A', 'outside'],
    ],
    [
      'a private property',
      inClass("private $a = 'A'; function m() { $this->a = 'B'; } function n() { «$this->a»; }"),
      ['A', 'B'],
    ],
    [
      'a property that a constructor sets',
      {
        'a.php': inClass('private $a; function __construct($a) { $this->a = $a; } function m() { «$this->a»; }'),
        'b.php': "new C('A');",
      },
      ['A', 'outside'],
    ],
    [
      'a public property',
      { 'a.php': inClass("static $a = ['A']; function m() { «self::$a[0]»; }"), 'b.php': "C::$a[] = 'B';" },
      ['A', 'B', 'outside'],
    ],
    [
      'a method that can be overridden',
      {
        'a.php': inClass("function n() { return 'A'; } function m() { «$this->n()»; }"),
        'b.php': "class D extends C { function n() { return 'B'; } }",
      },
      ['A', 'B', 'outside'],
    ],
    ['a final method', inClass("final function n() { return 'A'; } function m() { «$this->n()»; }"), ['A']],
    [
      'recursion',
      "function a($p) { return $p ? b($p) : 'A'; } function b($p) { return $p ? a($p) : 'B'; } «a(1)»;",
      ['A', 'B'],
    ],
    [
      'variables that feed each other',
      inFunction("$a = 'A'; $b = 'B'; while ($p) { $c = $a; $a = $b; $b = $c; } «$a»;"),
      ['A', 'B'],
    ],
    [
      'not a comment or a string',
      inFunction("$a = 'A'; /* $a = 'B'; extract($p); */ echo '$a = \"C\"; $$p = 1;'; «$a»;"),
      ['A'],
    ],
    [
      'not a call in a comment or a string',
      inClass(
        "/** $this->m('B') */ private function m($a) { «$a»; } function n() { $this->m('A'); echo 'now m(\"C\")'; }",
      ),
      ['A'],
    ],
    [
      'an imported function',
      {
        'a.php': 'use function N\\name; «name()»;',
        'b.php': "namespace N; function name() { return 'A'; }",
        'c.php': "function name() { return 'B'; }",
      },
      ['A'],
    ],
    [
      'each trait that insteadof may choose',
      "trait T { function n() { return 'B'; } } trait U { function n() { return 'A'; } } class C { use T, U { U::n insteadof T; } } «(new C)->n()»;",
      ['A', 'B'],
    ],
  ])('%s', async ([, code, sources]) => {
    const { flow, node } = await ask(code);
    expect(describeAll(flow.sourcesOf(node))).toEqual(sources);
  });

  // In each, PHP can give another value than the 'A' that is in plain sight.
  test.for<[string, Code]>([
    ['a variable variable', inFunction("$a = 'A'; $$p = 'B'; «$a»;")],
    ['extract()', inFunction("$a = 'A'; extract($p); «$a»;")],
    ['eval()', inFunction("$a = 'A'; eval($p); «$a»;")],
    ['an included file', inFunction("$a = 'A'; include $p; «$a»;")],
    ['a global', inFunction("global $a; if ($p) $a = 'A'; «$a»;")],
    ['a reference', inFunction("$a = 'A'; $b = &$a; $b = 'B'; «$a»;")],
    ['a reference in a closure', inFunction("$a = 'A'; $g = function () use (&$a) { $a = strrev('B'); }; $g(); «$a»;")],
    ['a reference in an array', inFunction("$a = 'A'; $b = [&$a]; $b[0] = 'B'; «$a»;")],
    ['a parameter by reference', `function set(&$b) { $b = 'B'; } ${inFunction("$a = 'A'; set($a); «$a»;")}`],
    [
      "a parameter by reference in one of PHP's functions",
      inFunction("$a = ['A']; preg_match('/B/', $p, $a); «$a[0]»;"),
    ],
    ['the result of an unknown function', "«unknown('A')»;"],
    ['a method of an unknown object', `${inClass("function n() { return 'A'; }")} ${inFunction('«$p->n()»;')}`],
    ['a property with a computed name', inClass("private $a = 'A'; function m($p) { $this->$p = 'B'; «$this->a»; }")],
    [
      'a method that is a callback',
      inClass("private function m($a) { «$a»; } function n($p) { $this->m('A'); array_map([$this, 'm'], $p); }"),
    ],
    [
      'a first-class callable',
      inClass("private function m($a) { «$a»; } function n($p) { $this->m('A'); array_map($this->m(...), $p); }"),
    ],
    ['a string that grows in a loop', inFunction("$a = 'A'; while ($p--) $a = $a . 'x'; «$a»;")],
    ['a string that grows by recursion', "function g($p) { return $p ? g($p - 1) . 'x' : 'A'; } «g(9)»;"],
    ['a reference in a loop', inFunction("$a = ['A']; foreach ($a as &$b) $b = 'B'; «$a[0]»;")],
    [
      'a reference parameter in a package',
      { 'a.php': inFunction("$a = 'A'; set($a); «$a»;"), 'vendor/p/b.php': "function set(&$b) { $b = 'B'; }" },
    ],
    [
      'a property that is passed by reference',
      `function set(&$b) { $b = 'B'; } ${inClass("private $a = 'A'; function m() { set($this->a); «$this->a»; }")}`,
    ],
    ['an unknown callee, which may take a reference', inFunction("$a = 'A'; $p($a); «$a»;")],
    [
      'a method with a computed name',
      inClass("private function m($a) { «$a»; } function n($p) { $this->m('A'); $this->$p('B'); }"),
    ],
    ['a constant that a subclass can replace', inClass("const N = 'A'; function m() { «static::N»; }")],
  ])('is left open by %s', async ([, code]) => {
    const { flow, node } = await ask(code);
    expect(describeAll(flow.sourcesOf(node))).toContainEqual(expect.stringMatching(/\?|^outside/));
  });

  test('what lies beyond a limit is unknown', async () => {
    const { flow, node } = await ask("function a() { return b(); } function b() { return 'A'; } «a()»;");
    expect([1, 2].map((maxSteps) => describeAll(flow.sourcesOf(node, { maxSteps })))).toEqual([['?'], ['A']]);
  });
});

describe('which classes an expression names', () => {
  test.for<[string, string[]]>([
    ['namespace N; use X\\Y; «Y::class»;', ['name X\\Y']],
    [inClass('function m() { «__CLASS__»; }'), ['name C']],
    [inClass('function m() { «get_class($this)»; }'), ['name C']],
    ['class C extends P { function m() { «parent::class»; } }', ['name P']],
    [inFunction('$a = $p ? new A() : new B(); «get_class($a)»;'), ['name A', 'name B']],
    ['function make() { return new A(); } «get_class(make())»;', ['name A']],
    [inFunction('$r = new ReflectionClass(new A()); «$r->getName()»;'), ['name A']],
    ['«get_class(unknown())»;', ['name']],
    ['«unknown()»;', ['?']],
    [inFunction('$r = new A(); «$r->getName()»;'), ['?']],
  ])('%s', async ([code, names]) => {
    const { flow, node } = await ask(code);
    expect(describeAll(flow.classesNamedBy(node))).toEqual(names);
  });
});

describe('where a name goes', () => {
  const NAME = '«A_B::class»';
  const held = (rest: string) => inFunction(`$a = ${NAME}; ${rest}`);

  test.for<[string, Code]>([
    ['new, instanceof and a static call', held('new $a(); $p instanceof $a; $a::m();')],
    ["PHP's lookups", held('class_exists($a); is_a($p, $a); new ReflectionClass($a);')],
    ['callables', held("call_user_func([$a, 'm']); call_user_func($a . '::m');")],
    ['an array', held("$all = ['x' => [$a]]; foreach ($all['x'] as $one) new $one();")],
    ['a closure', held('return function () use ($a) { return new $a(); };')],
    [
      'a function in another file',
      { 'a.php': `make(1, ${NAME});`, 'b.php': 'function make($x, $a) { echo $x; return new $a(); }' },
    ],
    [
      'a method of a package',
      { 'a.php': `P::make(${NAME});`, 'vendor/p/P.php': 'class P { static function make($a) { return new $a(); } }' },
    ],
    [
      'the result of a private method',
      inClass(`private function n() { return ${NAME}; } function m() { $a = $this->n(); new $a(); }`),
    ],
    ['a private static property', inClass(`private static $a = ${NAME}; function m() { return new self::$a(); }`)],
    ['recursion', `function a($x) { b($x); } function b($x) { a($x); new $x(); } a(${NAME});`],
    ['past comments and strings', held("/* echo $a; */ echo 'compact($a); $$p'; new $a(); // extract($p);\n")],
  ])('only finds a class: %s', async ([, code]) => {
    const { flow, node } = await ask(code);
    expect(flow.useOfName(node)).toBe('class');
    expect([...new Set([...flow.sinksOf(node)].map(({ kind }) => kind))]).toEqual(['class']);
  });

  test.for<[string, Code, string]>([
    ['output', held('new $a(); echo $a;'), 'data'],
    ['interpolation', held('return "table_$a";'), 'data'],
    ['an array key', held('$p[$a] = 1;'), 'data'],
    ['a comparison with an old name', held("return $a === 'A_B';"), 'data'],
    ['an item of an array', held('list($b) = [$a]; echo $b;'), 'data'],
    [
      'a function of a package',
      { 'a.php': `show(${NAME});`, 'vendor/p/b.php': 'function show($a) { echo $a; }' },
      'data',
    ],
    ['a named argument', `function g($x = 1, $y = 1) { new $x(); echo $y; } g(y: ${NAME});`, 'data|unknown'],
    ['an arrow function', held('return fn () => strlen($a);'), 'data|unknown'],
    [
      'a property of an object, which may be stored',
      inClass(`private $a = ${NAME}; function m() { new $this->a(); }`),
      'storage',
    ],
    ['a public property', inClass(`static $a = ${NAME};`), 'unknown'],
    ['the result of a public function', held('return $a;'), 'unknown'],
    ['a generator', held('yield $a;'), 'data|unknown'],
    ['a variable at the top level', `$a = ${NAME}; new $a();`, 'unknown'],
    ['a variable variable', held('new $a(); echo $$p;'), 'unknown'],
    ['compact()', held("return compact('a');"), 'unknown'],
    ['extract()', inFunction(`extract(['a' => ${NAME}]); echo $a;`), 'unknown'],
    ['an included file', held('include $p;'), 'unknown'],
    ['a reference', inFunction(`$b = &$a; $a = ${NAME}; echo $b;`), 'unknown'],
    ['a parameter by reference', `function g(&$a) { $a = ${NAME}; }`, 'unknown'],
    ['a global', inFunction(`global $a; $a = ${NAME};`), 'unknown'],
    ['the session', inFunction(`$_SESSION['a'] = ${NAME};`), 'unknown'],
    ['an unknown function', `unknown(${NAME});`, 'unknown'],
    ['a computed callee', held('$p($a);'), 'unknown'],
    ['func_get_args()', `function g($a) { new $a(); echo func_get_args()[0]; } g(${NAME});`, 'unknown'],
    [
      'a function under a condition',
      `if (!function_exists('g')) { function g($a) { new $a(); } } g(${NAME});`,
      'unknown',
    ],
    [
      'a method that can be overridden',
      inClass(`function make($a) { new $a(); } function m() { $this->make(${NAME}); }`),
      'unknown',
    ],
    [
      'a method of an unknown object',
      `${inClass('final function make($a) { new $a(); }')} ${held('$p->make($a);')}`,
      'unknown',
    ],
    ['__call', `${inClass('function __call($name, $all) { echo $all[0]; }')} (new C())->make(${NAME});`, 'unknown'],
    ['arrays that nest without end', `function g($a) { g([$a]); } g(${NAME});`, 'unknown'],
    [
      'a private method that is called by a computed name',
      inClass(`private function n() { return ${NAME}; } function m($p) { echo $this->$p(); }`),
      'data|unknown',
    ],
    [
      'the trait that insteadof chooses',
      `trait T { function m($a) { new $a(); } } trait U { function m($a) { echo $a; } } class C { use T, U { U::m insteadof T; } } (new C())->m(${NAME});`,
      'data|unknown',
    ],
    [
      "a namespace's own function that is named like one of PHP",
      `namespace N; function class_exists($a) { echo $a; } class_exists(${NAME});`,
      'data|unknown',
    ],
  ])('is not safe: %s', async ([, code, sink]) => {
    const { flow, node } = await ask(code);
    expect(flow.useOfName(node)).toBe('data');
    expect([...flow.sinksOf(node)].map(({ kind }) => kind)).toContainEqual(expect.stringMatching(sink));
  });

  test.for([`throw new Exception('No ' . ${NAME});`, `trigger_error(sprintf('No %s', ${NAME}));`])(
    'is a message: %s',
    async (code) => {
      const { flow, node } = await ask(code);
      expect(flow.useOfName(node)).toBe('message');
    },
  );
});

describe('the trail', () => {
  test('leads back to where a value is written', async () => {
    const { flow, node } = await ask({
      'a.php': '\nclass C {\nprivate $a;\nfunction set($a) {\n$this->a = $a;\n}\nfunction m() {\n«$this->a»;\n}\n}',
      'b.php': "\n\n(new C())->set('A');",
    });
    const written = [...flow.sourcesOf(node)].filter(({ text }) => text === 'A');
    expect(written.map(trailOf)).toEqual([['a.php:8', 'a.php:5', 'a.php:4', 'b.php:3']]);
  });

  test('leads on to where it is used, and by no other way', async () => {
    const { flow, node } = await ask({
      'a.php': '\npass(«A_B::class»);',
      'b.php': '\nfunction pass($a) {\nnew $a();\nP::show($a);\n}',
      'vendor/p/P.php': '\nclass P {\nstatic function show($a) {\necho $a;\n}\n}',
    });
    expect([...flow.sinksOf(node)].map((sink) => [sink.kind, ...trailOf(sink)])).toEqual([
      ['class', 'a.php:2', 'b.php:3'],
      ['data', 'a.php:2', 'b.php:4', 'vendor/p/P.php:4'],
    ]);
  });
});

describe('where an object ends up', () => {
  const inPackage = (body: string) => ({
    'a.php': 'function f() { g(«new A»); }',
    'vendor/p/g.php': `function g($o) { ${body} }`,
  });
  test.for<[string, Code, string[]]>([
    ['nowhere', inFunction('$a = «new A»; $a->run(); strlen($a->text);'), []],
    ['with an unseen caller', inFunction('return «new A»;'), ['open']],
    ['in a function that is declared nowhere', inFunction('array_enlist(«new A»);'), ['unknown-code']],
    ['in a callback', inFunction('$p(«new A»);'), ['unknown']],
    ['in the session', inFunction("$_SESSION['a'] = «new A»;"), ['open', 'storage']],
    ['as a key', inPackage('echo $GLOBALS[get_class($o)];'), ['name']],
    ['as the name of its parent', inPackage('echo get_parent_class($o);'), ['ancestor-name']],
    ['as a short name', inPackage('$r = new ReflectionObject($o); echo $r->getShortName();'), ['name']],
    [
      'in a method that is named like one of a reflection',
      inPackage('class B { static function getName($a) {} } echo B::getName($o);'),
      [],
    ],
    ['in a package that has been migrated', inPackage('echo LegacyName::of(get_class($o));'), []],
    ['only in an error', inPackage("$text = sprintf('%s', get_class($o)); throw new Exception($text);"), []],
  ])('%s', async ([, code, expected]) => {
    const { flow, node } = await ask(code);
    expect([...new Set([...flow.sinksOfObject(node)].map(({ kind }) => kind))].sort()).toEqual(expected);
  });
});

describe('what a call runs', () => {
  const PACKAGE = {
    'vendor/p/Bus.php':
      'class Bus { function send($m) {} /** @return Mail */ function mail() { return $this->made; } }',
    'vendor/p/Mail.php': 'class Mail { function send($m) {} }',
    'vendor/p/Sender.php': 'interface Sender { function post($m); }',
    'vendor/p/Post.php': 'class Post implements Sender { function post($m) {} }',
  };
  test.for<[string, string, string[]]>([
    ['a class that only the package knows', 'function f(Sender $s) { «$s->post(1)»; }', ['Post::post']],
    ['the documented class', 'function f(Bus $b) { «$b->mail()->send(1)»; }', ['Mail::send']],
    ['the class that the file names', 'new Bus; function f($p) { «$p->send(1)»; }', ['Bus::send']],
    ['a class that is declared nowhere', 'function f(Host $h) { «$h->send(1)»; }', ['Host::send']],
    ['a method that is declared nowhere', 'function f($p) { «$p->enrol(1)»; }', ['->enrol']],
  ])('%s', async ([, code, expected]) => {
    const { flow, node } = await ask({ 'a.php': code, ...PACKAGE });
    const { definitions, undeclared } = flow.callees.of(node);
    expect([...definitions.map(nameOfFunctionAround), ...(undeclared ? [undeclared] : [])]).toEqual(expected);
  });
});
