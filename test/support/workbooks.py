"""Writes the workbooks that the tests import into the current folder, with another implementation of the format."""
import datetime
import zipfile

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.table import Table


def orders(path, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    sheet = book.active
    sheet.append([None, "Orders of March"])
    sheet.append([])
    sheet.append([None, "id", "name", "zip", "price", "placed", "changed", "took", "paid"])
    sheet.append([None, 1, "Zoë <&> 山田", 1067, 0.1 + 0.2, datetime.date(2020, 3, 4),
                  datetime.datetime(2020, 3, 4, 5, 6, 7), datetime.timedelta(hours=27, minutes=30), True])
    sheet.append([])
    sheet.append([None, 2, " two\nlines ", 29001, "1,234.5", "2021-12-01", None, datetime.time(8, 5), False])
    sheet["D4"].number_format = sheet["D6"].number_format = "00000"
    sheet["E4"].number_format = '#,##0.00 "days";[Red]-#,##0.00'
    sheet["XFD4"].number_format = "0.0"
    book.create_sheet("Empty")
    book.save(path)
    return book


def replace_in_part(source, target, part, old, new):
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(target, "w") as after:
        assert old.encode() in before.read(part)
        for name in before.namelist():
            data = before.read(name)
            after.writestr(name, data.replace(old.encode(), new.encode()) if name == part else data)


orders("mac.xlsx", CALENDAR_MAC_1904)
workbook = orders("orders.xlsx")
replace_in_part("orders.xlsx", "rich.xlsx", "xl/worksheets/sheet1.xml", '<c r="I4" t="b"><v>1</v></c>',
                '<c r="I4" t="inlineStr"><is><r><t>山</t></r><r><t>田_x000D_</t></r><rPh><t>ヤマダ</t></rPh></is></c>')
workbook["Empty"].append(["id", "twice"])
workbook["Empty"].append([1, "=A2*2"])
workbook.save("two.xlsx")


def sheet_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book, book.active


workbook, cells = sheet_of(["Name", "Lot", "Rev", "Day", "Qty", "Part"],
                           ["A", "1001", "1.10", "3/4/2020", 1, "2.50"], ["B", "1002", "1.20", "5/6/2020", "2", "3"])
for reference in ["B2", "B3", "C2", "C3", "D2", "D3", "E3"]:
    cells[reference].number_format = "@"
cells["F2"].quotePrefix = cells["F3"].quotePrefix = True
workbook.save("text-cells.xlsx")

workbook, cells = sheet_of(["Item", "Amount"], ["A", 10], ["B", 5], ["Total", "=SUBTOTAL(109,[Amount])"])
cells.add_table(Table(displayName="T", ref="A1:B4", totalsRowCount=1))
workbook.save("table-total.xlsx")
