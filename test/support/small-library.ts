/** A few legacy classes, saved as people save them. */
export const SMALL_LIBRARY = {
  'composer.json': '{ "autoload": { "psr-0": { "Acme_": "lib/" } } }\n',
  'lib/Acme/Table/Abstract.php': '<?php\nabstract class Acme_Table_Abstract\n{\n}\n',
  'lib/Acme/Table.php': '<?php\r\nclass Acme_Table extends Acme_Table_Abstract\r\n{\r\n}',
  'lib/Acme/Menu.php': Buffer.from("<?php\nclass Acme_Menu\n{\n    public $item = 'caf\xe9';\n}\n", 'latin1'),
  'my pages/entrée.php': '<?php\necho new Acme_Table() instanceof Acme_Table_Abstract;\n',
};

export const BROKEN_FILE = { 'lib/broken.php': '<?php\nclass Acme_Broken {\n  function (\n' };
