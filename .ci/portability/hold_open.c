/* Keeps a file open as Excel does, until standard input ends. */
#include <stdio.h>
#include <windows.h>

int main(int count, char **arguments) {
    if (count != 2 || CreateFileA(arguments[1], GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, NULL, OPEN_EXISTING,
                                  FILE_ATTRIBUTE_NORMAL, NULL) == INVALID_HANDLE_VALUE)
        return 1;
    puts("open");
    fflush(stdout);
    return getchar() != EOF;
}
