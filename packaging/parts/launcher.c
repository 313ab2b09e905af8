/* Runs Python inside this process, so that Windows shows the program's own name and icon
   in the taskbar, in Task Manager and under "Open with". */

#include <windows.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "build.h"

#ifdef WINDOW
#define ENTRY WINDOW_ENTRY
#define FOLDERS_DEEP 0
#else
#define ENTRY CONSOLE_ENTRY
#define FOLDERS_DEEP 1
#endif

#define LONGEST_PATH 32768

typedef int (*PythonMain)(int, wchar_t **);

static int fail(void) {
    const wchar_t *text =
        L"eisbreaker cannot load the files in its folder \"runtime\".\n\n"
        L"If you opened it inside a zip file, right-click the zip file, choose Extract All, and "
        L"start eisbreaker from the new folder. Otherwise, run the setup again.";
#ifdef WINDOW
    MessageBoxW(NULL, text, L"eisbreaker cannot start", MB_ICONERROR);
#else
    fwprintf(stderr, L"%ls\n", text);
#endif
    return 1;
}

int wmain(int count, wchar_t **words) {
    static wchar_t path[LONGEST_PATH + 64];
    if (!GetModuleFileNameW(NULL, path, LONGEST_PATH))
        return fail();
    for (int step = 0; step <= FOLDERS_DEEP; step++) {
        wchar_t *slash = wcsrchr(path, L'\\');
        if (!slash)
            return fail();
        *slash = 0;
    }
    /* This also stops Windows from looking for libraries beside a double-clicked project. */
    SetDllDirectoryW(wcscat(path, L"\\runtime"));
    wcscat(path, L"\\" PYTHON_LIBRARY);
    HMODULE python = LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    PythonMain run = python ? (PythonMain)(void *)GetProcAddress(python, "Py_Main") : NULL;
    wchar_t **all = calloc(count + 4, sizeof *all);
    if (!run || !all)
        return fail();
    all[0] = words[0];
    all[1] = L"-m";
    all[2] = L"eisbreaker_start";
    all[3] = ENTRY;
    for (int k = 1; k < count; k++)
        all[k + 3] = words[k];
    return run(count + 3, all);
}
