/* The numbers of the dialog and of its controls, for resources.rc and the C files. */
#ifndef FMSQL_CONTROLS_H
#define FMSQL_CONTROLS_H

#define DIALOG_DATA_SOURCE 100
#define MANIFEST_CONTROLS 2

#define ID_NAME 1001
#define ID_DESCRIPTION 1002
#define ID_USE_FILE 1003
#define ID_USE_HOST 1004
#define ID_FILE 1005
#define ID_BROWSE_FILE 1006
#define ID_HOST 1007
#define ID_PORT 1008
#define ID_DATABASE 1009
#define ID_OBTAIN_NAMES 1010
#define ID_ACCOUNT 1011
#define ID_PASSWORD 1012
#define ID_FINGERPRINT 1013
#define ID_DETECT_ENCODING 1014
#define ID_ENCODING 1015
#define ID_UNICODE_TYPES 1016
#define ID_LONG_VARCHAR 1017
#define ID_READ_ONLY 1018
#define ID_LOG 1019
#define ID_LOG_FILE 1020
#define ID_BROWSE_LOG 1021
#define ID_LOG_TIME 1022
#define ID_STATUS 1023
#define ID_TEST 1024
#define ID_STATUS_MARK 1025

#endif
