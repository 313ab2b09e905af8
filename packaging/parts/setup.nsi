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
; The new version is unpacked beside the old, which stays whole until the two change places.
!define NEW "$INSTDIR\~unpacked"
!define OLD "$INSTDIR\~replaced"

; Exit codes, for a silent run. NSIS itself uses 1 and 2.
!define IN_USE 3
!define OLD_WINDOWS 4
!define FOREIGN_FOLDER 5
!define FAILED 6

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
!macro EachPart action
    !insertmacro ${action} "eisbreaker.exe"
    !insertmacro ${action} "runtime"
    !insertmacro ${action} "licences"
    !insertmacro ${action} "command-line"
    !insertmacro ${action} "uninstall.exe"
!macroend

; A virus scanner holds new files for some seconds.
!macro Move from to
    ${For} $0 1 30
        ClearErrors
        Rename "${from}" "${to}"
        ${IfNot} ${Errors}
            ${Break}
        ${EndIf}
        Sleep 500
    ${Next}
!macroend

!macro Exchange part
    ${If} ${FileExists} "$INSTDIR\${part}"
        !insertmacro Move "$INSTDIR\${part}" "${OLD}\${part}"
    ${EndIf}
    ${IfNot} ${FileExists} "$INSTDIR\${part}"
        !insertmacro Move "${NEW}\${part}" "$INSTDIR\${part}"
    ${EndIf}
    ${If} ${FileExists} "${NEW}\${part}"
        ; At once: .onInstFailed waits until the setup's window is closed.
        Call Undo
        Abort "Another program is using $INSTDIR\${part}. Close it, and run the setup again."
    ${EndIf}
!macroend

!macro PutBack part
    ${If} ${FileExists} "${OLD}\${part}"
        ${If} ${FileExists} "$INSTDIR\${part}"
            !insertmacro Move "$INSTDIR\${part}" "${NEW}\${part}"
        ${EndIf}
        !insertmacro Move "${OLD}\${part}" "$INSTDIR\${part}"
    ${EndIf}
!macroend

!macro Remove part
    ${If} ${FileExists} "$INSTDIR\${part}\*.*"
        RMDir /r "$INSTDIR\${part}"
    ${Else}
        Delete "$INSTDIR\${part}"
    ${EndIf}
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

; Undoes a setup that has failed, or an earlier one that was cut short.
Function Undo
    SetOutPath "$INSTDIR"
    RMDir /r "${NEW}"
    CreateDirectory "${NEW}"
    !insertmacro EachPart PutBack
    RMDir "${OLD}"
    RMDir /r "${NEW}"
FunctionEnd

Function .onInstFailed
    Call Undo
    SetErrorLevel ${FAILED}
FunctionEnd

Section
    !insertmacro WaitUntilClosed
    Call Undo
    SetOutPath "${NEW}"
    File /r "${PROGRAM}/*"
    WriteUninstaller "${NEW}\uninstall.exe"

    SetOutPath "$INSTDIR"
    ; It may have been opened meanwhile.
    !insertmacro WaitUntilClosed
    CreateDirectory "${OLD}"
    !insertmacro EachPart Exchange
    ; Under another name, so that a half-deleted version is never put back.
    RMDir /r "${NEW}"
    !insertmacro Move "${OLD}" "${NEW}"
    RMDir /r "${NEW}"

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
    !insertmacro EachPart Remove
    RMDir /r "${NEW}"
    RMDir /r "${OLD}"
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
