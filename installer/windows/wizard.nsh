; What the installer and the uninstaller show.

!include MUI2.nsh
!include nsDialogs.nsh

!define MUI_ICON "${ARTWORK}/fmsql.ico"
!define MUI_UNICON "${ARTWORK}/fmsql.ico"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${ARTWORK}/side.bmp"
!define MUI_UNWELCOMEFINISHPAGE_BITMAP "${ARTWORK}/side.bmp"

Var WelcomeTitle
Var WelcomeText
Var FinishText
Var CheckBox

!define MUI_WELCOMEPAGE_TITLE "$WelcomeTitle"
!define MUI_WELCOMEPAGE_TEXT "$WelcomeText"
!insertmacro MUI_PAGE_WELCOME

!define MUI_PAGE_CUSTOMFUNCTION_PRE SkipInUpgrade
!define MUI_PAGE_HEADER_TEXT "Licence"
!define MUI_PAGE_HEADER_SUBTEXT "fmsql is free and open source, under the MIT licence."
!define MUI_LICENSEPAGE_TEXT_TOP "You may use it for any purpose, and pass it on."
!define MUI_LICENSEPAGE_TEXT_BOTTOM "The licences of the parts by others, such as Node.js and SQLite, are installed \
    in THIRD-PARTY-NOTICES.txt."
!define MUI_LICENSEPAGE_BUTTON "$(^NextBtn)"
!insertmacro MUI_PAGE_LICENSE "${ARTWORK}/licence.txt"

Page custom ShowOptions LeaveOptions

!define MUI_PAGE_CUSTOMFUNCTION_PRE SkipInUpgrade
!define MUI_PAGE_HEADER_TEXT "Folder"
!define MUI_PAGE_HEADER_SUBTEXT "Choose where fmsql's own files go."
!define MUI_DIRECTORYPAGE_TEXT_TOP "The usual folder suits nearly everyone. Your databases stay where they are."
!insertmacro MUI_PAGE_DIRECTORY

!insertmacro MUI_PAGE_INSTFILES

!define MUI_FINISHPAGE_TITLE "fmsql ${VERSION} is installed"
!define MUI_FINISHPAGE_TEXT "$FinishText"
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION OpenConsole
!define MUI_FINISHPAGE_RUN_TEXT "&Open fmsql now"
!define MUI_PAGE_CUSTOMFUNCTION_SHOW ShowFinish
!insertmacro MUI_PAGE_FINISH

UninstPage custom un.ShowConsequences un.LeaveConsequences
!insertmacro MUI_UNPAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "fmsql is removed"
!define MUI_FINISHPAGE_TEXT "$FinishText"
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!insertmacro MUI_UNPAGE_FINISH

!insertmacro MUI_LANGUAGE English

Function ChooseWords
  ${If} $EarlierFolder == ""
    StrCpy $WelcomeTitle "Welcome to fmsql ${VERSION}"
    StrCpy $WelcomeText "fmsql lets Excel, Access, Power BI and other programs read FileMaker files, with no need \
        for FileMaker itself.$\n$\nThis installs its ODBC driver for 64-bit and 32-bit programs, its JDBC driver, \
        the console and the fmsql command.$\n$\nfmsql never changes a FileMaker file."
    StrCpy $FinishText "To get at your data:$\n$\n1.  Open fmsql from the Start menu, and choose your \
        file.$\n2.  Press Export everything, or Use in Excel."
    Return
  ${EndIf}
  ${VersionCompare} "${VERSION}" $EarlierVersion $0
  ${If} $0 == 0
    StrCpy $WelcomeTitle "Repair fmsql ${VERSION}"
    StrCpy $1 "This version is installed already. Its files will be put back as new"
  ${ElseIf} $0 == 1
    StrCpy $WelcomeTitle "Upgrade to fmsql ${VERSION}"
    StrCpy $1 "Version $EarlierVersion is installed. It will be upgraded"
  ${Else}
    StrCpy $WelcomeTitle "Go back to fmsql ${VERSION}"
    StrCpy $1 "A newer version, $EarlierVersion, is installed. This older one will replace it"
  ${EndIf}
  StrCpy $WelcomeText "$1, in:$\n$\n$EarlierFolder$\n$\nYour data sources and databases stay as they are.$\n$\nClose \
      Excel, Access and any other program that uses fmsql before you go on."
  StrCpy $FinishText "Your data sources work as before.$\n$\nIf you run fmsql serve, start it again."
FunctionEnd

Function SkipInUpgrade
  ${If} $EarlierFolder != ""
    Abort
  ${EndIf}
FunctionEnd

Function ShowOptions
  !insertmacro MUI_HEADER_TEXT "The driver's name" "Programs will know the driver as fmsql."
  nsDialogs::Create 1018
  Pop $0
  ${NSD_CreateCheckBox} 0 0 100% 12u "&Also answer to the name FileMaker ODBC"
  Pop $CheckBox
  ${NSD_SetState} $CheckBox $WantsSecondName
  ${NSD_CreateLabel} 11u 16u -11u 60u "Choose this if you have workbooks or programs that were written for Claris's \
      driver, and ask for it by name. They will then reach fmsql.$\n$\nIf Claris's driver is installed, it keeps the \
      name and is left as it is."
  Pop $0
  ${If} $EarlierFolder != ""
    ReadRegStr $0 HKLM "SOFTWARE\ODBC\ODBCINST.INI\FileMaker ODBC" Driver
    ${If} $0 == "$INSTDIR\build\Release\fmsql.dll"
      ${NSD_Check} $CheckBox
      EnableWindow $CheckBox 0
    ${EndIf}
    GetDlgItem $0 $HWNDPARENT 1
    ${NSD_SetText} $0 "$(^InstallBtn)"
  ${EndIf}
  GetFunctionAddress $0 LeaveOptions
  nsDialogs::OnBack $0
  nsDialogs::Show
FunctionEnd

Function LeaveOptions
  ${NSD_GetState} $CheckBox $WantsSecondName
FunctionEnd

Function ShowFinish
  ${If} $EarlierFolder != ""
    ${NSD_Uncheck} $mui.FinishPage.Run
  ${EndIf}
FunctionEnd

; Explorer starts it as the desktop's user. The installer may be running as another, whose user DSNs Excel cannot see.
Function OpenConsole
  Exec '"$WINDIR\explorer.exe" "$INSTDIR\bin\fmsql-console.exe"'
FunctionEnd

Function un.ShowConsequences
  !insertmacro MUI_HEADER_TEXT "Remove fmsql" "Your databases and FileMaker files stay where they are."
  !insertmacro RunSetup describe
  ReadINIStr $1 "${REPORT}" report sources
  ReadINIStr $2 "${REPORT}" report copies
  nsDialogs::Create 1018
  Pop $0
  ${If} $1 == ""
    StrCpy $1 "No data source of yours or of the system's uses them."
  ${Else}
    StrCpy $1 "So will these data sources, and programs that use them will no longer connect:$\n$\n$1"
  ${EndIf}
  ${NSD_CreateLabel} 0 0 100% 64u "The drivers and the fmsql command will be removed.$\n$1"
  Pop $0
  ${NSD_AddStyle} $0 ${SS_NOPREFIX}
  StrCpy $CheckBox ""
  ${If} $2 != ""
    ${NSD_CreateCheckBox} 0 70u 100% 12u "&Delete fmsql's cache too"
    Pop $CheckBox
    ${NSD_Check} $CheckBox
    ${NSD_CreateLabel} 11u 86u -11u 50u "fmsql keeps an unencrypted copy of the data in each FileMaker file that it \
        opens. You have $2.$\n$\nThe FileMaker files themselves are not touched."
    Pop $0
    ${NSD_AddStyle} $0 ${SS_NOPREFIX}
  ${EndIf}
  nsDialogs::Show
FunctionEnd

Function un.LeaveConsequences
  ${If} $CheckBox != ""
    ${NSD_GetState} $CheckBox $ClearsCache
  ${EndIf}
FunctionEnd
