/* The ODBC headers, and the few constants that not every platform's copy has. */
#ifndef FMSQL_ODBC_H
#define FMSQL_ODBC_H

#ifdef _WIN32
#include <windows.h>
#endif

#define SQL_NOUNICODEMAP
#include <sql.h>
#include <sqlext.h>

#include "../wire/wire.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum {
  ATTR_IODBC_APPLICATION_WCHAR = 1061, /* connection: iODBC tells the driver its encoding */
  ATTR_IODBC_DRIVER_WCHAR = 1065,      /* environment: iODBC asks for the driver's */
  ATTR_ANSI_APPLICATION = 115,         /* connection: SQL_ATTR_ANSI_APP, which only the driver manager sets */
  ATTR_MICROSOFT_JET = 30002,          /* connection: only Access sets it */
};

enum { IODBC_UTF16 = 1, IODBC_UTF32 = 3 };

#endif
