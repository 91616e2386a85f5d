using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>A CSV, TSV, Excel or Parquet file whose layout and column types are settled. It holds no rows, and keeps nothing open.</summary>
internal sealed class DataFile
{
    /// <summary>A message about an unknown column names this many of the file's own.</summary>
    private const int MostListed = 10;

    private readonly RowSource _source;
    private readonly int[] _decoded;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<string, ColumnReader> _readers = [];
    private readonly ILookup<string, FileColumn> _byName;

    private DataFile(RowSource source, ReadOptions options, Action<string> notice, CancellationToken cancellation)
    {
        _source = source;
        _cancellation = cancellation;
        Dictionary<string, ColumnType> forced = ForcedTypes(options);
        var words = new CellText(options.MissingWords, options.KeptWords);
        ReadOptions OptionsOf(int column) => source.IsTyped(column) ? options with { Decimal = '.' } : options;
        ColumnProfile[] profiles = [.. source.Names.Select((name, i) => new ColumnProfile(name, i, OptionsOf(i), words))];
        _decoded = [.. Enumerable.Range(0, profiles.Length).Where(i => !source.SkipsColumns || options.IsUsed(source.Names[i]))];
        FileRow last = default;
        foreach (FileRow row in source.Rows(_decoded))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int i in _decoded)
                profiles[i].Add(row.Line, row.Cells[i]);
            last = row;
            RowCount++;
        }

        if (RowCount == 0)
            throw new InputException($"'{Path}' has column names but no rows.");

        Columns = [.. profiles.Select((profile, i) => Describe(i, profile, forced, options))];
        _byName = Columns.ToLookup(column => column.Name, StringComparer.OrdinalIgnoreCase);
        bool? commas = Readings.Verdict([.. profiles.Where((_, i) => Columns[i].Type == ColumnType.Number).Select(profile => profile.Numbers)]);
        bool? monthFirst = Readings.Verdict([.. profiles.Where((_, i) => Columns[i].Type == ColumnType.Time).Select(profile => profile.Times)]);
        long? totalLine = Array.Exists(last.Cells, CellText.IsTotal) ? last.Line : null;
        foreach ((int i, FileColumn column) in Columns.Index())
        {
            _readers.Add(column.Name, new(source, i, profiles[i], OptionsOf(i), words)
            {
                FileHasCommas = commas,
                FileHasMonthFirst = monthFirst,
                TotalLine = totalLine,
            });
        }

        var doubts = new FileDoubts(source, Columns, profiles);
        IEnumerable<string> messages = source.Notices()
            .Concat(doubts.AboutMissingWords(_decoded))
            .Concat(doubts.AboutLastRow(last))
            .Concat(Columns.SelectMany((column, i) => doubts.AboutColumn(i, forced.ContainsKey(column.Name), options.LocalTime)));
        foreach (string message in messages)
            notice(message);
    }

    public string Path => _source.Path;

    public long RowCount { get; }

    /// <inheritdoc cref="RowSource.ExpectsPoint"/>
    public bool ExpectsPoint => _source.ExpectsPoint;

    public IReadOnlyList<FileColumn> Columns { get; }

    /// <summary>Reads the file through, in constant memory. <paramref name="cancellation"/> also stops every later reading.</summary>
    public static DataFile Open(string path, ReadOptions options, Action<string> notice, CancellationToken cancellation)
    {
        try
        {
            try
            {
                return new(RowSource.Open(path, options), options, notice, cancellation);
            }
            catch (CheckedText.UndecodableException) when (options is { Encoding: null, Usual.Encoding: { } fitted })
            {
                return new(new DelimitedSource(path, options, fitted), options, notice, cancellation);
            }
            catch (CheckedText.UndecodableException e) when (!e.Mixed && options.Encoding is null)
            {
                return new(new DelimitedSource(path, options, CheckedText.Windows1252) { AssumesEncoding = true }, options, notice, cancellation);
            }
        }
        catch (Exception e) when (Unreadable(path, e) is { } error)
        {
            throw error;
        }
    }

    /// <summary>
    /// The options with the delimiter and header line of a model's fit,
    /// if those find more of its inputs in this file than the file's own looks do.
    /// </summary>
    public static ReadOptions WithLayoutFor(string path, ReadOptions options, string[] inputs)
    {
        int Found(ReadOptions layout)
        {
            try
            {
                RowSource source = RowSource.Open(path, layout with { Encoding = layout.Encoding ?? layout.Usual?.Encoding });
                return source.Names.Count(name => ColumnChoice.IsAmong(name, inputs));
            }
            catch (Exception e) when (e is InputException or CheckedText.UndecodableException || Unreadable(path, e) is not null)
            {
                return 0;
            }
        }

        ReadOptions fitted = options with
        {
            Delimiter = options.Delimiter ?? options.Usual?.Delimiter,
            HeaderLine = options.HeaderLine ?? options.Usual?.HeaderLine,
        };
        return fitted != options && Found(fitted) > Found(options) ? fitted : options;
    }

    /// <summary>The type to read a column as, when no model asks for another. A Boolean has no missing value, so one with gaps is 1, 0 or NaN.</summary>
    public static DataViewType TypeOf(FileColumn column) => column.Type switch
    {
        ColumnType.Number => NumberDataViewType.Double,
        ColumnType.Boolean => column.HasGaps ? NumberDataViewType.Double : BooleanDataViewType.Instance,
        ColumnType.Time => DateTimeDataViewType.Instance,
        ColumnType.Clock => TimeSpanDataViewType.Instance,
        _ => TextDataViewType.Instance,
    };

    public static InputException Changed(string path) => new($"'{path}' changed while it was being read. Run the command again when it is complete.");

    /// <summary>The column of that name, ignoring stray spaces, and letter case unless two names differ by nothing else.</summary>
    public FileColumn? Find(string name)
    {
        string wanted = CellText.Name(name);
        return _byName[wanted].FirstOrDefault(column => column.Name == wanted) ?? _byName[wanted].FirstOrDefault();
    }

    /// <summary>The texts of a column.</summary>
    public Spellings SpellingsOf(FileColumn column) => _readers[column.Name].Spellings;

    /// <summary>A streaming view. If any cell cannot be read as its column's type, that is reported now, before a row is read.</summary>
    public IDataView View(IReadOnlyList<(FileColumn Column, string Name, DataViewType Type)> columns) => View(columns, Rows, RowCount);

    /// <summary>A view of so many rows, which goes back to the file's first after its last.</summary>
    public IDataView Repeated(IReadOnlyList<(FileColumn Column, string Name, DataViewType Type)> columns, int count)
    {
        FileRow[] rows = [.. Rows().Take(count)];
        return View(columns, _ => Enumerable.Range(0, count).Select(row => rows[row % rows.Length]), count);
    }

    /// <summary>The line of each row.</summary>
    public IEnumerable<long> Lines() => Rows([]).Select(row => row.Line);

    /// <summary>The rows of a view, as the user wrote them. Cells outside the given <paramref name="places"/> may be left empty.</summary>
    public IEnumerable<FileRow> Rows(IReadOnlyList<int>? places = null)
    {
        using IEnumerator<FileRow> rows = _source.Rows([.. places?.Intersect(_decoded) ?? _decoded]).GetEnumerator();
        long count = 0;
        while (Advance(rows))
        {
            count++;
            if (count > RowCount)
                break;
            yield return rows.Current;
        }

        if (count != RowCount)
            throw Changed(Path);
    }

    private static InputException? Unreadable(string path, Exception e) => e switch
    {
        InvalidDataException => new($"'{path}' is a gzip file that is damaged or cut short. Copy or compress it again.", e),
        IOException or UnauthorizedAccessException => new($"Cannot read '{path}': {e.Message}", e),
        _ => null,
    };

    private FileView View(
        IReadOnlyList<(FileColumn Column, string Name, DataViewType Type)> columns, Func<IReadOnlyList<int>, IEnumerable<FileRow>> rows, long rowCount)
    {
        var schema = new DataViewSchema.Builder();
        foreach ((_, string name, DataViewType type) in columns)
            schema.AddColumn(name, type);
        int[] places = [.. columns.Select(wanted => _readers[wanted.Column.Name].Index)];
        Func<Func<FileRow>, Delegate>[] getters = [.. columns.Select(wanted => _readers[wanted.Column.Name].As(wanted.Type, wanted.Column.Categories))];
        return new(active => rows([.. active.Select(column => places[column])]), rowCount, schema.ToSchema(), getters);
    }

    private FileColumn Describe(int index, ColumnProfile profile, Dictionary<string, ColumnType> forced, ReadOptions options)
    {
        string name = _source.Names[index];
        bool isStoredAsText = _source.StoresText(index);
        bool hasOffset = profile.WithOffset is not null;
        return new(name, forced.GetValueOrDefault(name, profile.Type))
        {
            HasGaps = profile.Gap is not null,
            FitsBoolean = profile.NotBoolean is null,
            FitsInt64 = profile.FitsInt64 && !isStoredAsText && forced.GetValueOrDefault(name) != ColumnType.Category,
            NeedsText = isStoredAsText || profile.HasInexactNumber || (hasOffset && options.LocalTime),
            TimeType = hasOffset || profile.NamesUtc ? typeof(DateTimeOffset)
                : profile.HasTimeOfDay ? typeof(DateTime)
                : typeof(DateOnly),
        };
    }

    private bool Advance(IEnumerator<FileRow> rows)
    {
        _cancellation.ThrowIfCancellationRequested();
        try
        {
            return rows.MoveNext();
        }
        catch (Exception e) when (Unreadable(Path, e) is { } error)
        {
            throw error;
        }
    }

    private Dictionary<string, ColumnType> ForcedTypes(ReadOptions options)
    {
        var forced = new Dictionary<string, ColumnType>(StringComparer.OrdinalIgnoreCase);
        void Force(string option, IReadOnlyList<string> names, ColumnType type)
        {
            foreach (string name in names.Select(CellText.Name))
            {
                if (!_source.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
                {
                    string first = string.Join(", ", _source.Names.Take(MostListed).Select(CellText.Quote));
                    throw new InputException($"{option} names {CellText.Quote(name)}, but '{Path}' has no such column. Its columns start {first}.");
                }

                if (!forced.TryAdd(name, type) && forced[name] != type)
                    throw new InputException($"Column {CellText.Quote(name)} is in both --text and --numbers. Keep one.");
            }
        }

        Force("--text", options.TextColumns, ColumnType.Category);
        Force("--numbers", options.NumberColumns, ColumnType.Number);
        foreach (string name in options.Usual?.TextColumns ?? [])
            forced.TryAdd(CellText.Name(name), ColumnType.Category);
        foreach (string name in options.Usual?.NumberColumns ?? [])
            forced.TryAdd(CellText.Name(name), ColumnType.Number);
        return forced;
    }
}
