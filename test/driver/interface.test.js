import { buildTests, COMMON_FILES, describeTests, DRIVER, linkedTo } from '../support/odbc-programs.js';

describeTests('the ODBC driver through unixODBC', COMMON_FILES, async () => ({
  program: await buildTests(COMMON_FILES, ['-lodbc']),
  route: 'unixODBC',
}));

describeTests('the ODBC driver called directly', ['bad_calls.c'], async () => ({
  program: await buildTests(['bad_calls.c'], linkedTo(DRIVER)),
  route: 'direct',
}));
