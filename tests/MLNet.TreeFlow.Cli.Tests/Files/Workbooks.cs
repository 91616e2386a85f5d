using System.IO.Compression;
using System.Security;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Files;

internal sealed record Sheet(string Name, object[][] Rows, string Merged = null, bool IsHidden = false);

/// <summary>A formula that failed, such as #DIV/0!.</summary>
internal sealed record FailedCell(string Error);

/// <summary>Writes the least of an .xlsx file that says what a test needs.</summary>
internal static class Workbooks
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params Sheet[] sheets)
    {
        string Each(Func<Sheet, int, string> text) => string.Concat(sheets.Select((sheet, index) => text(sheet, index + 1)));
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }

            string list = Each((sheet, n) =>
                $"<sheet name=\"{sheet.Name}\" sheetId=\"{n}\" state=\"{(sheet.IsHidden ? "hidden" : "visible")}\" r:id=\"r{n}\"/>");
            string links = Each((_, n) => $"<Relationship Id=\"r{n}\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet{n}.xml\"/>");
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>{list}</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{links}</Relationships>");
            // Styles 1 and 2 are the built-in date and time of day.
            Add("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/>"
                + "<xf numFmtId=\"14\" applyNumberFormat=\"1\"/><xf numFmtId=\"21\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>");
            foreach (var (index, sheet) in sheets.Index())
                Add($"xl/worksheets/sheet{index + 1}.xml", Xml(sheet));
        }

        return stream.ToArray();
    }

    private static string Xml(Sheet sheet)
    {
        IEnumerable<string> rows = sheet.Rows.Select((cells, row) =>
            $"<row r=\"{row + 1}\">{string.Concat(cells.Select((cell, column) => Xml(cell, $"{(char)('A' + column)}{row + 1}")))}</row>");
        string merged = sheet.Merged is null ? "" : $"<mergeCells><mergeCell ref=\"{sheet.Merged}\"/></mergeCells>";
        return $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData>{merged}</worksheet>";
    }

    private static string Xml(object cell, string place) => cell switch
    {
        null => "",
        string text => $"<c r=\"{place}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        bool flag => $"<c r=\"{place}\" t=\"b\"><v>{(flag ? 1 : 0)}</v></c>",
        FailedCell failed => $"<c r=\"{place}\" t=\"e\"><v>{failed.Error}</v></c>",
        DateTime time => Invariant($"<c r=\"{place}\" s=\"1\"><v>{time.ToOADate()}</v></c>"),
        TimeSpan clock => Invariant($"<c r=\"{place}\" s=\"2\"><v>{clock.TotalDays}</v></c>"),
        _ => Invariant($"<c r=\"{place}\"><v>{cell}</v></c>"),
    };
}
