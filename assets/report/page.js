// Shows the data of src/report/html/data.ts. Lists come in pages and folds fill when opened, so size costs nothing.
const PAGE = { entries: 50, openFiles: 20, lines: 1000 };
const KINDS = { create: 'new', modify: 'changed', delete: 'deleted' };
const data = JSON.parse(document.getElementById('data').textContent);
const changedFiles = new Set(data.files.map(({ file }) => file));

/** Children that are strings become text nodes; nothing here parses markup. */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

function label(className, ...children) {
  return element('span', { className }, ...children);
}

function number(value) {
  return value.toLocaleString('en-US');
}

function paged(items, render, size = PAGE.entries) {
  const more = element('button', { className: 'more', onclick: showMore });
  const list = element('div', {}, more);
  let shown = 0;
  function showMore() {
    more.before(...items.slice(shown, (shown += size)).map((item) => render(item)));
    more.textContent = `Show more (${number(items.length - shown)} left)`;
    if (shown >= items.length) more.remove();
  }
  showMore();
  return list;
}

function fold(heading, renderBody, open = false) {
  const details = element('details', { open }, element('summary', {}, heading));
  const fill = () => details.childElementCount === 1 && details.append(renderBody());
  if (open) fill();
  details.addEventListener('toggle', fill);
  return details;
}

function section(id, title, ...content) {
  return element('section', { id }, element('h2', {}, title), ...content);
}

function fileLink(file, line) {
  const text = line ? `${file}:${line}` : file;
  if (!changedFiles.has(file)) return label('place', text);
  return element('a', { className: 'place', href: '#diffs', onclick: () => showDiffs((search.value = file)) }, text);
}

function totals() {
  const held = data.classes.filter(({ status }) => status === 'held').length;
  const names = (status) => [
    'names',
    `Old names ${status}`,
    data.shims.filter((shim) => shim.status === status).length,
  ];
  const figures = [
    data.shims ? names('removed') : ['namespaces', 'Classes migrated', data.classes.length - held],
    data.shims ? names('kept') : ['held', 'Classes held', held],
    ['findings', 'Findings', data.findings.reduce((sum, { entries }) => sum + entries.length, 0)],
    ...Object.entries(KINDS).map(([kind, word]) => [
      'diffs',
      `Files ${word}`,
      data.files.filter((file) => file.kind === kind).length,
    ]),
  ];
  const links = figures.map(([id, title, value]) =>
    element('a', { href: `#${id}` }, element('strong', {}, number(value)), ' ', title),
  );
  return element('nav', { id: 'totals' }, links);
}

function verification({ failure, ranTests, passingBefore, pages, causes, notes }) {
  const paragraph = (text) => text && element('p', {}, text);
  const regression = ({ test, status, message, diff }) =>
    element(
      'article',
      {},
      label('tag held', status),
      ' ',
      test,
      message && element('pre', {}, message),
      diff && diffLines(diff),
    );
  const tests =
    passingBefore === null
      ? 'The test command still exits with 0.'
      : `The ${number(passingBefore)} tests that passed still pass.`;
  const outcome = failure
    ? [
        paragraph(`The ${data.shims ? 'change' : 'migration'} was undone, because ${failure.reason}.`),
        failure.regressions.length > 0 ? paged(failure.regressions, regression) : element('pre', {}, failure.output),
      ]
    : [ranTests && tests, pages !== null && `Unchanged pages: ${number(pages)}.`].map(paragraph);
  const culprit = ({ name, failure: { reason, regressions } }) =>
    fold(`${name}: ${reason}`, () => paged(regressions, regression));
  return section('tests', ranTests ? 'Tests' : 'Pages', outcome, causes.map(culprit), notes.map(paragraph));
}

function oldNames() {
  const row = ({ from, to, status, keptBy }) =>
    element(
      'div',
      { className: 'class' },
      element('code', {}, from),
      label(status === 'kept' ? 'tag held' : 'tag', status),
      label('old', to),
      keptBy.join(', '),
    );
  return paged(
    data.shims.toSorted((a, b) => b.keptBy.length - a.keptBy.length),
    row,
    200,
  );
}

function namespaceTree() {
  const newNode = () => ({ children: new Map(), classes: [], size: 0, held: 0 });
  const top = newNode();
  for (const outcome of data.classes.toSorted((a, b) => (a.to < b.to ? -1 : 1))) {
    const segments = outcome.to.split(/[\\.]/);
    let node = top;
    for (const segment of segments.slice(0, -1)) {
      if (!node.children.has(segment)) node.children.set(segment, newNode());
      node = node.children.get(segment);
      node.size++;
      if (outcome.status === 'held') node.held++;
    }
    node.classes.push({ ...outcome, name: segments.at(-1) });
  }
  return top;
}

function namespaceContent({ children, classes }) {
  const branch = ([name, node]) =>
    fold(
      [name, ' ', label('tag', number(node.size)), node.held > 0 && label('tag held', `${number(node.held)} held`)],
      () => namespaceContent(node),
      children.size === 1,
    );
  const leaf = ({ name, from, file, status, reason }) =>
    element(
      'div',
      { className: 'class' },
      element('code', {}, name),
      status === 'held' && element('span', { className: 'tag held', title: reason }, 'held'),
      label('old', from),
      fileLink(file),
    );
  return element('div', {}, paged([...children], branch, 200), paged(classes, leaf, 200));
}

function codeLine(className, numbers, ...text) {
  const gutter = numbers.map((value) => label('number', value && String(value)));
  return element('div', { className: `line ${className}` }, gutter, label('text', ...text));
}

function causes(groups) {
  const excerptOf = ({ firstLine, lines }, line) =>
    element(
      'div',
      { className: 'code' },
      lines.map((text, index) => codeLine(firstLine + index === line ? 'focus' : '', [firstLine + index], text)),
    );
  const entry = ({ title, file, line, message, hold, excerpt }) =>
    element(
      'article',
      {},
      title && element('code', {}, title, ' '),
      fileLink(file, line),
      element('p', {}, message),
      hold?.way.length > 0 && element('p', {}, `${hold.class} gets there by ${hold.way.join(' → ')}.`),
      excerpt && excerptOf(excerpt, line),
    );
  if (groups.length === 0) return element('p', {}, 'None.');
  return groups.map(({ code, entries }) =>
    fold([code, ' ', label('tag', number(entries.length))], () => paged(entries, entry)),
  );
}

function highlighted(text, pattern) {
  return pattern ? text.split(pattern).map((part, index) => (index % 2 ? element('mark', {}, part) : part)) : [text];
}

function diffLines(diff, pattern) {
  let [oldLine, newLine] = [0, 0];
  const rows = diff.split('\n').map((text) => {
    const kind = { '@': 'hunk', '+': 'added', '-': 'removed', ' ': 'context' }[text[0]] ?? 'note';
    if (kind === 'hunk') [oldLine, newLine] = text.match(/\d+/g).map(Number);
    const isIn = (side) => kind === side || kind === 'context';
    return { kind, text, numbers: [isIn('removed') && oldLine++, isIn('added') && newLine++] };
  });
  const render = ({ kind, text, numbers }) => codeLine(kind, numbers, highlighted(text, pattern));
  return element('div', { className: 'code' }, paged(rows, render, PAGE.lines));
}

function showDiffs(query) {
  const pattern = query && new RegExp(`(${query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')})`, 'i');
  const found = data.files
    .filter(({ file, diff }) => !pattern || pattern.test(file) || pattern.test(diff))
    .sort((a, b) => (b.file === query) - (a.file === query));
  const render = ({ file, kind, origin, diff }) =>
    fold(
      [
        label(`tag ${kind}`, KINDS[kind]),
        ' ',
        ...highlighted(file, pattern),
        origin && label('old', ` from ${origin}`),
      ],
      () => diffLines(diff, pattern),
      Boolean(pattern) || found.length <= PAGE.openFiles,
    );
  matches.textContent = `${number(found.length)} of ${number(data.files.length)} files`;
  diffs.replaceChildren(paged(found, render, pattern ? PAGE.openFiles : PAGE.entries));
}

let typing;
const search = element('input', {
  type: 'search',
  placeholder: 'Search paths and diffs',
  ariaLabel: 'Search paths and diffs',
  oninput() {
    clearTimeout(typing);
    typing = setTimeout(() => showDiffs(search.value), 150);
  },
});
const matches = element('output');
const diffs = element('div');

document.title = `Migration of ${data.project}`;
document.body.append(
  element(
    'main',
    {},
    element('h1', {}, document.title),
    totals(),
    data.notes.map((note) => element('p', {}, note)),
    data.verification && verification(data.verification),
    data.shims ? section('names', 'Old names', oldNames()) : section('held', 'Held classes', causes(data.held)),
    section('findings', 'Findings', causes(data.findings)),
    !data.shims && section('namespaces', 'Namespaces', namespaceContent(namespaceTree())),
    section('diffs', 'Diffs', element('div', { className: 'search' }, search, matches), diffs),
  ),
);
showDiffs('');
