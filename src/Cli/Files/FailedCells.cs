using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace MLNet.TreeFlow.Cli;

/// <summary>
/// Finds the formulas of a sheet that failed, as with #DIV/0!.
/// ExcelDataReader gives them as empty cells, which would pass for missing values.
/// </summary>
internal static class FailedCells
{
    /// <summary>
    /// The error in each such cell, by its row and column from 0, and the place of the first formula that was never calculated.
    /// #N/A does mean a missing value, and is left out.
    /// </summary>
    public static (Dictionary<(int Row, int Column), string> Failed, string? Uncalculated) Find(string path, string sheet)
    {
        using var book = new ZipArchive(RowSource.OpenBytes(path));
        using Stream part = Open(book, PartOf(book, sheet));
        using var xml = XmlReader.Create(part);
        Dictionary<(int, int), string> failed = [];
        string? uncalculated = null;
        int row = -1;
        while (xml.Read())
        {
            if (xml is not { NodeType: XmlNodeType.Element, LocalName: "row" })
                continue;
            row = xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1;
            int column = -1;
            using XmlReader cells = xml.ReadSubtree();
            foreach (XElement cell in XElement.Load(cells).Elements())
            {
                string? place = (string?)cell.Attribute("r");
                string? type = (string?)cell.Attribute("t");
                string value = cell.Element(cell.Name.Namespace + "v")?.Value ?? "";
                column = place is null ? column + 1 : ColumnOf(place);
                if (type == "e" && value != "#N/A")
                    failed[(row, column)] = value;
                else if (value.Length == 0 && type is null or "n" && cell.Element(cell.Name.Namespace + "f") is not null)
                    uncalculated ??= place ?? FormattableString.Invariant($"row {row + 1}");
            }
        }

        return (failed, uncalculated);
    }

    /// <summary>The column of a place such as AB12.</summary>
    private static int ColumnOf(string place) =>
        place.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1) - 1;

    private static string PartOf(ZipArchive book, string sheet)
    {
        XElement entry = Elements(book, "xl/workbook.xml", "sheet").First(element => (string?)element.Attribute("name") == sheet);
        string id = entry.Attributes().First(attribute => attribute.Name.LocalName == "id").Value;
        XElement link = Elements(book, "xl/_rels/workbook.xml.rels", "Relationship").First(element => (string?)element.Attribute("Id") == id);
        string target = link.Attribute("Target")!.Value;
        return target.StartsWith('/') ? target : "xl/" + target;
    }

    private static IEnumerable<XElement> Elements(ZipArchive book, string part, string name)
    {
        using var xml = XmlReader.Create(Open(book, part), new() { CloseInput = true });
        return XElement.Load(xml).Descendants().Where(element => element.Name.LocalName == name);
    }

    private static Stream Open(ZipArchive book, string part) =>
        book.Entries.First(entry => entry.FullName.Replace('\\', '/').TrimStart('/').Equals(part.TrimStart('/'), StringComparison.OrdinalIgnoreCase)).Open();
}
