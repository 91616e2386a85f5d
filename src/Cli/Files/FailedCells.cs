using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace MLNet.TreeFlow.Cli;

/// <summary>Finds the formulas of a sheet that failed, as with #DIV/0!. ExcelDataReader gives them as empty cells, which would pass for missing values.</summary>
internal static class FailedCells
{
    /// <summary>The error in each such cell, by its row and column from 0. #N/A does mean a missing value, and is left out.</summary>
    public static Dictionary<(int Row, int Column), string> Find(string path, string sheet)
    {
        using var book = new ZipArchive(RowSource.OpenBytes(path));
        using Stream part = Open(book, PartOf(book, sheet));
        using var xml = XmlReader.Create(part);
        Dictionary<(int, int), string> failed = [];
        int row = -1;
        int column = -1;
        bool isError = false;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                row = xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml["r"] is { } place ? ColumnOf(place) : column + 1;
                isError = xml["t"] == "e";
            }
            else if (isError && xml is { NodeType: XmlNodeType.Element, LocalName: "v" } && xml.Read() && xml.Value != "#N/A")
            {
                failed[(row, column)] = xml.Value;
            }
        }

        return failed;
    }

    /// <summary>The column of a place such as AB12.</summary>
    private static int ColumnOf(string place) => place.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1) - 1;

    private static string PartOf(ZipArchive book, string sheet)
    {
        XElement entry = Elements(book, "xl/workbook.xml", "sheet").First(element => (string?)element.Attribute("name") == sheet);
        string id = entry.Attributes().First(attribute => attribute.Name.LocalName == "id").Value;
        string target = Elements(book, "xl/_rels/workbook.xml.rels", "Relationship").First(link => (string?)link.Attribute("Id") == id).Attribute("Target")!.Value;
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
