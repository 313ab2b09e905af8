; The setup program. bundle/building.py defines the names in capitals that are not defined here.
; It writes only to the user's own folders and registry, and never touches
; $LOCALAPPDATA\eisbreaker, where the program keeps preferences and recovery copies.

Target amd64-unicode
!if ${COMPRESSED} = 1
    SetCompressor /SOLID lzma
    SetCompressorDictSize 64
!else
    SetCompress off
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\eisbreaker"
!define CLASSES "Software\Classes"
!define FILE_TYPE "eisbreaker.project"
!define EXE "$INSTDIR\eisbreaker.exe"

; Exit codes, for a silent run. NSIS itself uses 1 and 2.
!define IN_USE 3
!define OLD_WINDOWS 4
!define FOREIGN_FOLDER 5

Name "eisbreaker"
OutFile "${SETUP}"
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
InstallDir "$LOCALAPPDATA\Programs\eisbreaker"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"
BrandingText "eisbreaker ${VERSION}"
VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey "ProductName" "eisbreaker"
VIAddVersionKey "FileDescription" "eisbreaker setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "MIT licence"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TITLE "Install eisbreaker ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "eisbreaker finds where an electrochemical cell loses its voltage.$\n$\n\
    It is installed for you alone, and needs neither an administrator nor a network.$\n$\n\
    If eisbreaker is already installed, it is replaced. Your preferences, methods and projects stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "eisbreaker is installed"
!define MUI_FINISHPAGE_TEXT "You will find it in the Start menu. A double click on a project (.eisb) opens it too."
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Open eisbreaker now"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenProgram
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "eisbreaker will be removed. Your projects, methods, reports and preferences stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse code text
    MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
    SetErrorLevel ${code}
    Quit
!macroend

; Windows lets nobody write to a program that is running.
; It is never closed from here, since it may hold unsaved work.
!macro WaitFor program
    ${DoWhile} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "eisbreaker is open. Save your work, close it, and click Retry." /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${IN_USE}
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro WaitUntilClosed
    !insertmacro WaitFor "eisbreaker.exe"
    !insertmacro WaitFor "command-line\eisbreaker.exe"
    !insertmacro WaitFor "runtime\python.exe"
    !insertmacro WaitFor "runtime\pythonw.exe"
!macroend

; Whole folders, so that no module of an older version lingers. Files beside them are the user's.
!macro RemoveFolders
    RMDir /r "$INSTDIR\runtime"
    RMDir /r "$INSTDIR\licences"
    RMDir /r "$INSTDIR\command-line"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
    ; Qt 6 needs Windows 10 version 1809.
    ${IfNot} ${AtLeastBuild} 17763
        !insertmacro Refuse ${OLD_WINDOWS} "eisbreaker needs Windows 10 (version 1809 or later) or Windows 11."
    ${EndIf}
    ${IfNot} ${FileExists} "${EXE}"
    ${AndIfNot} ${FileExists} "$INSTDIR\runtime\eisbreaker_start.py"
        ${If} ${FileExists} "$INSTDIR\runtime\*.*"
        ${OrIf} ${FileExists} "$INSTDIR\licences\*.*"
        ${OrIf} ${FileExists} "$INSTDIR\command-line\*.*"
            !insertmacro Refuse ${FOREIGN_FOLDER} "$INSTDIR holds another program's files. Install to an empty folder."
        ${EndIf}
    ${EndIf}
FunctionEnd

Function OpenProgram
    SetOutPath "$DOCUMENTS"
    Exec '"${EXE}"'
FunctionEnd

Section
    !insertmacro WaitUntilClosed
    !insertmacro RemoveFolders
    SetOutPath "$INSTDIR"
    ; First, so that a setup that was cut short is recognised by the next.
    File "${PROGRAM}/eisbreaker.exe"
    File /r "${PROGRAM}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    ; The shortcut starts in this folder, and so does the first file dialog.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\eisbreaker.lnk" "${EXE}" "" "${EXE}" 0 SW_SHOWNORMAL "" \
        "Find where an electrochemical cell loses its voltage"

    WriteRegStr HKCU "${CLASSES}\.eisb" "" "${FILE_TYPE}"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "eisbreaker project"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" '"${EXE}",0'
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${EXE}" "%1"'

    WriteRegStr HKCU "${LISTING}" "DisplayName" "eisbreaker"
    WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${LISTING}" "DisplayIcon" '"${EXE}",0'
    WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" "EstimatedSize" ${SIZE_KB}
    WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
    WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
    !insertmacro TellExplorer
SectionEnd

Section Uninstall
    ${IfNot} ${FileExists} "${EXE}"
    ${AndIfNot} ${FileExists} "$INSTDIR\runtime\eisbreaker_start.py"
        !insertmacro Refuse ${FOREIGN_FOLDER} "eisbreaker is not in $INSTDIR, so nothing was removed."
    ${EndIf}
    !insertmacro WaitUntilClosed
    !insertmacro RemoveFolders
    Delete "${EXE}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\eisbreaker.lnk"

    ReadRegStr $0 HKCU "${CLASSES}\.eisb" ""
    ${If} $0 == "${FILE_TYPE}"
        DeleteRegKey HKCU "${CLASSES}\.eisb"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
    DeleteRegKey HKCU "${LISTING}"
    !insertmacro TellExplorer
SectionEnd
