/* Screenshots, for the manual and for looking at a change. */
#include <stdio.h>
#include <windows.h>

/* Writes a .bmp file of the screen where `window` is, with whatever lies over it. */
static void save_picture(HWND window, const wchar_t *path) {
  RECT area;
  GetClientRect(window, &area);
  MapWindowPoints(window, NULL, (POINT *)&area, 2);
  LONG width = area.right - area.left, height = area.bottom - area.top;
  BITMAPINFOHEADER info = {sizeof info, width, height, 1, 32};
  DWORD size = width * height * 4, start = sizeof(BITMAPFILEHEADER) + sizeof info;
  void *pixels;
  HDC copy = CreateCompatibleDC(NULL);
  SelectObject(copy, CreateDIBSection(copy, (BITMAPINFO *)&info, DIB_RGB_COLORS, &pixels, NULL, 0));
  Sleep(500);
  BitBlt(copy, 0, 0, width, height, GetDC(NULL), area.left, area.top, SRCCOPY);
  FILE *file = _wfopen(path, L"wb");
  if (!file) return;
  fwrite(&(BITMAPFILEHEADER){0x4D42, start + size, 0, 0, start}, sizeof(BITMAPFILEHEADER), 1, file);
  fwrite(&info, sizeof info, 1, file);
  fwrite(pixels, size, 1, file);
  fclose(file);
}
