/* The message at the foot of the dialog. Its tone shows in a mark as well as in a colour, for those who see none. */
#include "setup.h"

#include <wchar.h>

/* A mark is two strokes, each from x and y to x and y, on a square of this side. */
enum { GRID = 16 };

static const struct {
  COLORREF ink, paper;
  int strokes[2][4];
} LOOKS[] = {
    [TONE_SUCCESS] = {RGB(16, 124, 16), RGB(223, 246, 221), {{2, 9, 6, 13}, {6, 13, 14, 3}}},
    [TONE_WARNING] = {RGB(157, 93, 0), RGB(255, 244, 206), {{8, 2, 8, 9}, {8, 14, 8, 14}}},
    [TONE_FAILURE] = {RGB(196, 43, 28), RGB(253, 231, 233), {{3, 3, 13, 13}, {13, 3, 3, 13}}},
};

Tone status_tone(HWND dialog) { return (Tone)GetWindowLongPtrW(GetDlgItem(dialog, ID_STATUS_MARK), GWLP_USERDATA); }

/* Messages are written for a terminal, with commands in backticks. */
static void curl_backticks(wchar_t *text) {
  for (wchar_t *opening, *closing; (opening = wcschr(text, L'`')) && (closing = wcschr(opening + 1, L'`'));) {
    *opening = L'\u201C';
    *closing = L'\u201D';
  }
}

/* Leaves a margin, and centres text that fits. Longer text gets a scroll bar. */
static void lay_out(HWND field) {
  RECT area, unit = {0, 0, 4, 8};
  MapDialogRect(GetParent(field), &unit);
  ShowScrollBar(field, SB_VERT, FALSE);
  GetClientRect(field, &area);
  area.right -= unit.right;
  SendMessageW(field, EM_SETRECT, 0, (LPARAM)&area);
  LONG spare = area.bottom - (LONG)SendMessageW(field, EM_GETLINECOUNT, 0, 0) * unit.bottom;
  area.top = spare / 2;
  if (spare < 0) ShowScrollBar(field, SB_VERT, TRUE);
  else SendMessageW(field, EM_SETRECT, 0, (LPARAM)&area);
}

void status_show(HWND dialog, Tone tone, const char *text) {
  HWND mark = GetDlgItem(dialog, ID_STATUS_MARK), field = GetDlgItem(dialog, ID_STATUS);
  wchar_t *wide = windows_widen(text);
  if (!wide) return;
  curl_backticks(wide);
  SetWindowLongPtrW(mark, GWLP_USERDATA, tone);
  SetWindowTextW(field, wide);
  free(wide);
  lay_out(field);
  /* Tab passes over an empty message. */
  ShowWindow(field, *text ? SW_SHOWNA : SW_HIDE);
  InvalidateRect(mark, NULL, TRUE);
  InvalidateRect(field, NULL, TRUE);
}

HBRUSH status_colour(HWND dialog, HDC canvas) {
  Tone tone = status_tone(dialog);
  COLORREF paper = tone == TONE_PLAIN ? GetSysColor(COLOR_BTNFACE) : LOOKS[tone].paper;
  SetTextColor(canvas, tone == TONE_PLAIN ? GetSysColor(COLOR_BTNTEXT) : RGB(0, 0, 0));
  SetBkColor(canvas, paper);
  SetDCBrushColor(canvas, paper);
  return GetStockObject(DC_BRUSH);
}

void status_draw_mark(HWND dialog, const DRAWITEMSTRUCT *item) {
  Tone tone = status_tone(dialog);
  HDC canvas = item->hDC;
  FillRect(canvas, &item->rcItem, status_colour(dialog, canvas));
  if (tone == TONE_PLAIN) return;
  int side = item->rcItem.right / 2, left = side / 2, top = (item->rcItem.bottom - side) / 2;
  HGDIOBJ earlier = SelectObject(canvas, CreatePen(PS_SOLID, side / 5, LOOKS[tone].ink));
  for (size_t i = 0; i < COUNT_OF(LOOKS[tone].strokes); i++) {
    const int *stroke = LOOKS[tone].strokes[i];
    MoveToEx(canvas, left + stroke[0] * side / GRID, top + stroke[1] * side / GRID, NULL);
    LineTo(canvas, left + stroke[2] * side / GRID, top + stroke[3] * side / GRID);
  }
  DeleteObject(SelectObject(canvas, earlier));
}
