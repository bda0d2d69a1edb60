"""The one reader of users' tables, and the one writer of CSV.

All tables go through one reader. An error names the file, the line, the value and the remedy.

- Files: text or xlsx, plain or in gz, bz2, xz or zip; UTF-8, UTF-16 or a Windows code page; any line ends.
- Layout: comma, semicolon, tab, bar or spaces; columns in any order and case; extra columns, titles above the header,
  empty rows and R's row names are skipped.
- Numbers: decimal points or commas, and thousands marks. `NA` and empty fields are missing. `1,234` is refused unless
  other values show which mark is the decimal one; so is `1.234` in a file with semicolons.
- Positions: decimal degrees, 0 to 360 or ±180, signed or with a letter (`05S`, `177.5°W`); or with minutes
  (`2°12'30"S`, `2 12.5 S`, `0212.500S`).
- Dates: in tables of effort, catch, tags and fields, a column `date` may stand for `year` and `month`.
- Rows that would be added or averaged are refused if they differ in a column such as `species`, `unit` or `depth`.

### Text and paths

- A scenario file is UTF-8 or UTF-16, with any line ends. A Windows code page is read if only comments need it. In a
  value it is refused with its line, as a name or path would be a guess.
- A path in a scenario file is taken from that file's folder, and may have backslashes inside 'single quotes'.
- Names are printable text on one line. They are escaped in HTML and in the comments of the MFCL and SS3 files.
- In every CSV, an apostrophe goes before `=`, `+`, `-` or `@` where it starts a text or follows a semicolon, a tab or
  a line break, so that no spreadsheet takes it for a formula.
- A stock's subfolder has its name if that is up to 40 of `a-z`, `0-9`, `_` and `-`, and is not reserved by Windows.
  Any other name is reduced to those, and gets a six-character mark.
"""
