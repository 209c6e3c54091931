import io

from openpyxl import Workbook


def workbook_of(**sheets):
    """An xlsx file's content, from each sheet's rows."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()
