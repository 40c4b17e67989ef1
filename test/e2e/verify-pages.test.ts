import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, modwright, run } from '../support/cli.js';
import { createProject, readFile, snapshot } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';

const COOKIE = 'login=a-secret-value';
const SHOP = {
  ...Object.fromEntries(
    ['Cart', 'Menu', 'Stock'].map((name) => [`lib/Shop/${name}.php`, `<?php\nclass Shop_${name}\n{\n}\n`]),
  ),
  'index.php': `<?php
    spl_autoload_register(function ($name) { require __DIR__ . '/lib/' . strtr($name, '_', '/') . '.php'; });
    new Shop_Cart(); new Shop_Menu();
    $page = $_GET['page'] ?? 'home';
    if (is_file('../interrupt') && is_dir('legacy-names')) {
      exec('kill -INT ' . substr(basename(glob('.modwright/lock-*')[0]), 5));
      sleep(200);
    }
    if ($page === 'logout') touch('../logged-out');
    echo "<h1>$page</h1><p>", date('H:i:s'), '</p><input value="', bin2hex(random_bytes(8)), '">';
    echo '<a href="?page=cart">Cart</a> <a href="?page=logout">Leave</a>';
    if ($page === 'admin' && isset($_COOKIE['login'])) {
      // Only running this shows that it reads a name.
      echo "<p>{$_COOKIE['login']} <script>", strrev('ssalc_teg')(new Shop_Stock()), '</script>';
    }`,
  '../paths.txt': '# Behind the login\n/?page=admin\n',
};

async function shop(...settings: string[]) {
  const root = createProject(SHOP);
  // Opcache leaves young files alone.
  for (const file of Object.keys(SHOP)) fs.utimesSync(path.join(root, file), 1e9, 1e9);
  const port = await freePort();
  const args = ['opcache.enable=1', 'opcache.file_update_protection=0', ...settings].flatMap((each) => ['-d', each]);
  const server = await startServer('php', [...args, '-S', `127.0.0.1:${port}`], { cwd: root }, () =>
    acceptsConnections(port),
  );
  onTestFinished(server.stop);
  const flags = ['--verify-pages', `http://127.0.0.1:${port}`, '--cookie', COOKIE, '--paths', '../paths.txt'];
  const migrate = (folder: string, ...more: string[]) => modwright(folder, 'migrate', 'namespaces', ...flags, ...more);
  return { root, flags, migrate, before: snapshot(root) };
}

test('--bisect finds the class of a fault that only a page behind the login shows, in spite of opcache', async () => {
  const { root, migrate } = await shop('opcache.revalidate_freq=1');
  const { status, stdout } = await migrate(root, '--bisect', '--json', '--report', '../report.html');
  const regression = {
    test: 'GET /?page=admin',
    diff: expect.stringMatching(/-<script>Shop_Stock.*\n\+<script>Shop\\Stock/),
  };
  expect([status, JSON.parse(stdout).verification]).toMatchObject([
    0,
    { pages: 3, held: ['Shop_Stock'], causes: [{ failure: { regressions: [regression] } }] },
  ]);
  expect(readFile(root, 'lib/Shop/Cart.php')).toContain('namespace Shop;');
  const report = readFile(root, '../report.html');
  expect(report).toContain('+\\u003cscript>Shop\\\\Stock');
  expect(stdout + report + JSON.stringify(snapshot(path.join(root, '.modwright')))).not.toContain('a-secret-value');
  expect(fs.existsSync(path.join(root, '../logged-out'))).toBe(false);
});

test('a site that would not show the change is refused', async () => {
  const { root, migrate, before } = await shop('opcache.validate_timestamps=0');
  const copy = createProject(SHOP);
  const runs = await Promise.all([migrate(root), migrate(copy)]);
  const refusal = { status: 1, stderr: expect.stringContaining('runs none of the files that would change') };
  expect(runs).toMatchObject([refusal, refusal]);
  expect([snapshot(root), snapshot(copy)]).toEqual([before, before]);
});

test('Ctrl-C ends a request and undoes the migration', async () => {
  const { root, flags, before } = await shop('opcache.enable=0');
  fs.writeFileSync(path.join(root, '../interrupt'), '');
  expect(await run(root, process.execPath, [CLI, 'migrate', 'namespaces', ...flags])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Interrupted'),
  });
  expect(snapshot(root)).toEqual(before);
});
