; The Windows installer. `npm run package` defines VERSION, VERSION_NUMBERS, CONTENTS, ARTWORK and OUTPUT.
; It copies the files, and leaves the registry to dist\cli\windows-setup.js.

Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel admin
SetCompressor zlib

!include FileFunc.nsh
!include LogicLib.nsh
!include TextFunc.nsh
!include WordFunc.nsh

!define EXIT_FAILED 1
!define EXIT_IN_USE 2
!define EXIT_PARTLY_DONE 3
!define PROGRAM_KEY "SOFTWARE\Microsoft\Windows\CurrentVersion\Uninstall\fmsql"
!define REPORT "$PLUGINSDIR\report.ini"

Name fmsql
Caption "fmsql ${VERSION} Setup"
UninstallCaption "Uninstall fmsql"
OutFile "${OUTPUT}"
BrandingText "fmsql is not affiliated with Claris."
ShowInstDetails nevershow
ShowUninstDetails nevershow

VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey ProductName fmsql
VIAddVersionKey FileDescription "fmsql installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The fmsql contributors"

Var EarlierFolder
Var EarlierVersion
Var WantsSecondName
Var ClearsCache
Var Arguments

; Leaves the exit code in $0, and what went wrong in $1. That comes through a file, as nsExec garbles UTF-8.
!macro RunSetup arguments
  InitPluginsDir
  Delete "${REPORT}"
  nsExec::ExecToStack '"$INSTDIR\build\Release\node.exe" "$INSTDIR\dist\cli\windows-setup.js" \
      "--report=${REPORT}" ${arguments}'
  Pop $0
  Pop $1
  ${If} ${FileExists} "${REPORT}"
    ReadINIStr $1 "${REPORT}" report problems
  ${EndIf}
!macroend

!include wizard.nsh

!macro ReadSwitch switch variable
  ClearErrors
  ${GetOptions} $CMDLINE ${switch} $0
  ${IfNot} ${Errors}
    StrCpy ${variable} ${BST_CHECKED}
  ${EndIf}
!macroend

!macro Fail code message
  MessageBox MB_OK|MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel ${code}
  Abort
!macroend

; A program that is running, or a library that is loaded, cannot be opened for writing.
!macro TryWriting file
  ${If} ${FileExists} "$INSTDIR\build\Release\${file}"
    FileOpen $0 "$INSTDIR\build\Release\${file}" a
    FileClose $0
  ${EndIf}
!macroend

; An engine takes a moment to end after its client has, so the user is asked only after ten seconds.
!macro AwaitRelease
  StrCpy $1 0
  ${Do}
    ClearErrors
    !insertmacro TryWriting node.exe
    !insertmacro TryWriting fmsql.dll
    !insertmacro TryWriting fmsql32.dll
    ${IfNot} ${Errors}
      ${Break}
    ${EndIf}
    IntOp $1 $1 + 1
    ${If} $1 <= 40
      Sleep 250
    ${ElseIf} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "fmsql is in use. Close Excel, Access, the ODBC \
        Administrator, the console (press Quit there), fmsql serve and any other program that uses it." \
        /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${EXIT_IN_USE}
      Abort "Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; files.txt lists what was installed, each folder after its files. Nothing else is deleted, so a database never is.
!macro DeleteListedFiles
  ${If} ${FileExists} "$INSTDIR\dist\cli\windows-setup.js"
    ClearErrors
    FileOpen $0 "$INSTDIR\files.txt" r
    ${Do}
      FileRead $0 $1
      ${If} ${Errors}
        ${Break}
      ${EndIf}
      ${TrimNewLines} $1 $1
      Delete "$INSTDIR\$1"
      RMDir "$INSTDIR\$1"
      ClearErrors
    ${Loop}
    FileClose $0
    Delete "$INSTDIR\files.txt"
  ${EndIf}
!macroend

; GetOptions ends a value at a slash, unless the value is in quotes.
!macro PassValue switch option
  ClearErrors
  ${GetOptions} $CMDLINE "${switch}=" $0
  ${IfNot} ${Errors}
    StrCpy $Arguments '$Arguments "--${option}=$0"'
  ${EndIf}
!macroend

Section Files
  DetailPrint "Checking that no program is using fmsql"
  !insertmacro AwaitRelease
  DetailPrint "Copying files"
  SetDetailsPrint none
  !insertmacro DeleteListedFiles
  SetOutPath "$INSTDIR"
  File /r "${CONTENTS}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  SetDetailsPrint both
SectionEnd

Section Registration
  !insertmacro PassValue /DSN dsn
  !insertmacro PassValue /DATABASE database
  !insertmacro PassValue /SERVER server
  !insertmacro PassValue /PORT port
  !insertmacro PassValue /ACCOUNT account
  StrCpy $1 ""
  !insertmacro ReadSwitch /SYSTEM $1
  ${If} $1 == ${BST_CHECKED}
    StrCpy $Arguments "$Arguments --system"
  ${EndIf}
  ${If} $WantsSecondName == ${BST_CHECKED}
    StrCpy $Arguments "$Arguments --filemaker-name"
  ${EndIf}

  DetailPrint "Registering the driver"
  !insertmacro RunSetup "install $Arguments"
  ${If} $0 == ${EXIT_PARTLY_DONE}
    MessageBox MB_OK|MB_ICONEXCLAMATION "fmsql is installed, but not all that was asked for.$\n$\n$1" /SD IDOK
    SetErrorLevel ${EXIT_PARTLY_DONE}
  ${ElseIf} $0 != 0
    !insertmacro Fail ${EXIT_FAILED} "The driver could not be registered.$\n$\n$1"
  ${EndIf}
SectionEnd

; An upgrade stays in its folder, since DSNs name the driver by its path.
Function .onInit
  SetRegView 64
  ReadRegStr $EarlierFolder HKLM "${PROGRAM_KEY}" InstallLocation
  ReadRegStr $EarlierVersion HKLM "${PROGRAM_KEY}" DisplayVersion
  ${If} $EarlierFolder != ""
    StrCpy $INSTDIR $EarlierFolder
  ${ElseIf} $INSTDIR == ""
    StrCpy $INSTDIR "$PROGRAMFILES64\fmsql"
  ${EndIf}
  !insertmacro ReadSwitch /FILEMAKERNAME $WantsSecondName
  Call ChooseWords
FunctionEnd

Function un.onInit
  !insertmacro ReadSwitch /CLEARCACHE $ClearsCache
FunctionEnd

Section Uninstall
  DetailPrint "Checking that no program is using fmsql"
  !insertmacro AwaitRelease
  DetailPrint "Removing the driver"
  ${If} $ClearsCache == ${BST_CHECKED}
    StrCpy $Arguments --clear-cache
  ${EndIf}
  !insertmacro RunSetup "uninstall $Arguments"
  ${If} $0 != 0
    !insertmacro Fail ${EXIT_FAILED} "The driver could not be removed. Install fmsql again, and then uninstall.$\n$\n$1"
  ${EndIf}
  StrCpy $FinishText "Your databases and FileMaker files were not touched."
  ReadINIStr $1 "${REPORT}" report copies
  ${If} $1 != ""
    StrCpy $FinishText "$FinishText$\n$\nThe cache of your FileMaker files' data was kept: $1."
  ${EndIf}
  SetDetailsPrint none
  !insertmacro DeleteListedFiles
  Delete "$INSTDIR\uninstall.exe"
  SetOutPath $TEMP
  RMDir "$INSTDIR"
SectionEnd
