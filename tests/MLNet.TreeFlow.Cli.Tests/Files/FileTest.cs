using System.Globalization;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli.Tests.Files;

/// <summary>Gives each test a folder, and a culture whose numbers, dates and letter case all differ from the invariant ones.</summary>
public abstract class FileTest : IDisposable
{
    private readonly CultureInfo _culture = CultureInfo.CurrentCulture;

    protected FileTest() => CultureInfo.CurrentCulture = new CultureInfo("tr-TR");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("treeflow").FullName;

    protected List<string> Notices { get; } = [];

    public void Dispose()
    {
        CultureInfo.CurrentCulture = _culture;
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string Save(byte[] bytes)
    {
        string path = Path.Combine(Folder, Path.GetRandomFileName());
        File.WriteAllBytes(path, bytes);
        return path;
    }

    protected static string Lines(string header, int count, Func<int, string> row) => string.Join('\n', Enumerable.Range(0, count).Select(row).Prepend(header));

    protected static void AssertRefused(Action action, params string[] parts)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    private protected DataFile Open(byte[] bytes, ReadOptions options = null) => DataFile.Open(Save(bytes), options ?? new(), Notices.Add, default);

    private protected DataFile Open(string text, ReadOptions options = null) => Open(Encoding.UTF8.GetBytes(text), options);

    private protected static IDataView View(DataFile file) => file.View([.. file.Columns.Select(column => (column, column.Name, DataFile.TypeOf(column)))]);

    private protected static T[] Read<T>(DataFile file, string name, DataViewType type = null) =>
        [.. file.View([(file.Find(name), "Value", type ?? DataFile.TypeOf(file.Find(name)))]).GetColumn<T>("Value")];
}
