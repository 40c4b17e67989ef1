import { expect, test } from 'vitest';
import { hasPrefix, isLegacyName, proposeNames } from '../../src/migrate/naming.js';
import { isIdentifier, isKeyword, isLegalClassName } from '../../src/php/names.js';

const rules = {
  separator: '\\',
  isLegalClassName,
  isLegalNamespaceSegment: (word) => isIdentifier(word) && !isKeyword(word),
};

test.for([
  ['Acme_Db_Table', 'Acme\\Db\\Table'],
  ['Acme_Db_Table_Abstract', 'Acme\\Db\\Table\\AbstractTable'],
  ['Acme_Adapter_Interface', 'Acme\\Adapter\\AdapterInterface'],
  ['Acme_Validate_Int', 'Acme\\Validate\\IntValidate'],
  ['Acme_Error_404', 'Acme\\Error\\Error404'],
  ['Acme_List_Item', 'Acme\\ListAcme\\Item'],
  ['Acme__Double', 'Acme\\Double'],
])('with the classic style, %s becomes %s', ([from, to]) => {
  expect(proposeNames({ names: [from], taken: [], rules }).get(from)).toBe(to);
});

test.for([
  ['Acme_Db_Table_Abstract', 'Acme\\Db\\Table\\AbstractTable'],
  ['Acme_Abstract', 'Acme\\AbstractAcme'],
  ['Acme_List', 'Acme\\AcmeList'],
  ['Acme_List_Item', 'Acme\\Lists\\Item'],
  ['Acme_Test_Case', 'Acme\\Test\\TestCase'],
  ['Acme_Postgres_Abstract', 'Acme\\Postgres\\AbstractPostgres'],
  ['Acme_Redis_Array', 'Acme\\Redis\\ArrayRedis'],
  ['Acme_Product_New_Grid', 'Acme\\Product\\NewProduct\\Grid'],
  ['Acme_Api_2_Client', 'Acme\\Api\\Api2\\Client'],
  ['Default_IndexController', 'Defaults\\IndexController'],
])('with paths for its style, %s becomes %s', ([from, to]) => {
  expect(proposeNames({ names: [from], taken: [], rules, style: 'paths' }).get(from)).toBe(to);
});

test('a name that is taken in another letter case is not proposed', () => {
  const proposed = proposeNames({ names: ['Acme_Db_Table'], taken: ['acme\\db\\TABLE'], rules });
  expect(proposed.get('Acme_Db_Table')).toBe('Acme\\Db\\TableDb');
});

test('only names of several words are legacy names, and prefixes cover whole words', () => {
  expect(['Acme_Db', '_Private', 'Acme_', 'Acme'].filter(isLegacyName)).toEqual(['Acme_Db']);
  expect(['Acme_Db', 'acme_log', 'AcmeTools_Db'].filter((name) => hasPrefix(name, ['Acme']))).toEqual([
    'Acme_Db',
    'acme_log',
  ]);
});
