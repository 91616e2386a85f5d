using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Where one modelled column's training values are, and what the options ask of it.</summary>
/// <param name="Table">The training rows.</param>
/// <param name="FirstSlot">The column's first slot.</param>
/// <param name="SlotCount">1, or the width of a one-hot block.</param>
/// <param name="Kind">The kind that the type or the options fix, or <see cref="ColumnKind.Auto"/>.</param>
/// <param name="Bounds">The options' bounds for drawn values, if any.</param>
internal sealed record ColumnSource(Table Table, int FirstSlot, int SlotCount, ColumnKind Kind, ValueBounds? Bounds)
{
    public int MostWholeLevels { get; private init; }

    /// <summary>How the values stand for times, unless they do not or the options make them plain numbers or categories.</summary>
    public TimeFormat? Time { get; private init; }

    /// <summary>For a time that is modelled as its distance from another, that other.</summary>
    public TimeGap? Gap { get; init; }

    public bool IsTime => Time is not null || (Slot.Type == SlotType.Duration && Kind is ColumnKind.Auto or ColumnKind.Integer);

    public CategoryPool? Pool => Slot.Pool;

    private Slot Slot => Table.Slots[FirstSlot];

    /// <summary>The slot's name, or the part that a block's slot names share.</summary>
    public string Name
    {
        get
        {
            if (SlotCount == 1)
                return Slot.Name;
            int shared = BlockNames.Min(name => name.AsSpan().CommonPrefixLength(Slot.Name));
            int dot = Slot.Name.AsSpan(0, shared).LastIndexOf('.');
            return dot > 0 ? Slot.Name[..dot] : Slot.Source;
        }
    }

    public string[] Categories => SlotCount == 1 ? [.. Slot.Categories] : [.. BlockNames];

    private IEnumerable<string> BlockNames => Table.Slots.Skip(FirstSlot).Take(SlotCount).Select(slot => slot.Name);

    /// <summary>Groups a table's slots into columns, and checks the table's size and the names in the options.</summary>
    public static ColumnSource[] Of(Table table, ColumnOptions options, TrainingContext context)
    {
        TableLimits.RequireRows(table.RowCount);
        var blocks = table.OneHotBlocks.Where(b => b.Count > 1 && IsOneHot(table, b.First, b.Count, context)).ToDictionary();
        var columns = new List<ColumnSource>();
        for (int slot = 0; slot < table.Slots.Length; slot += columns[^1].SlotCount)
            columns.Add(new ColumnSource(table, slot, blocks.GetValueOrDefault(slot, 1), ColumnKind.Auto, null).With(options));
        if (columns.Count is 0 or > TableLimits.MostColumns)
        {
            throw new ArgumentException(
                $"'{table.Slots.FirstOrDefault()?.Source}' and any other inputs make {columns.Count} columns, "
                + $"and a model takes from 1 to {TableLimits.MostColumns}. Select features or reduce the dimension first.");
        }

        HashSet<string> names = [.. columns.SelectMany(column => (string[])[column.Name, column.Slot.Source])];
        CheckNames(options.ColumnKinds.Keys, nameof(options.ColumnKinds), names);
        CheckNames(options.Bounds.Keys, "ColumnBounds", names);
        return [.. columns.Select(column => column.WithPool(context))];
    }

    /// <summary>Each row's value, as <see cref="ColumnCoder.ValueIn"/> gives it.</summary>
    public void CopyTo(Span<double> destination)
    {
        if (SlotCount == 1)
            Table.Values[FirstSlot].CopyTo(destination);
        else
            ReadBlock(Table, FirstSlot, SlotCount)!.CopyTo(destination);
        if (Gap is null)
            return;
        double[] anchors = Table.Read(Gap.AnchorSlot);
        for (int row = 0; row < anchors.Length; row++)
            destination[row] = Gap.GapOf(destination[row], anchors[row]);
    }

    /// <summary>The table pools what its types say are categories. This pools numbers that the options make so.</summary>
    private ColumnSource WithPool(TrainingContext context) =>
        Kind == ColumnKind.Categorical && SlotCount == 1 && Slot.Type != SlotType.Category
            ? this with { Table = CategoryPool.Apply(Table, FirstSlot, context) }
            : this;

    private ColumnSource With(ColumnOptions options)
    {
        string name = Name;
        bool isCategory = SlotCount > 1 || Slot.Type == SlotType.Category;
        bool named = options.ColumnKinds.TryGetValue(name, out ColumnKind kind) || options.ColumnKinds.TryGetValue(Slot.Source, out kind);

        // An option for a whole vector is meant for its numbers, not for a one-hot block among them.
        if (isCategory && (SlotCount == 1 || options.ColumnKinds.ContainsKey(name)) && kind is ColumnKind.Continuous or ColumnKind.Integer)
            throw new ArgumentException($"ColumnKinds makes '{name}' {kind}, but it holds categories. Convert it to a number first, or remove that entry.");
        kind = isCategory ? ColumnKind.Categorical : named ? kind : options.DefaultColumnKind;

        bool bounded = options.Bounds.TryGetValue(name, out ValueBounds bounds);
        if (bounded && kind == ColumnKind.Categorical)
        {
            throw new ArgumentException(
                Invariant($"ColumnBounds limits '{name}' to {bounds.Minimum} to {bounds.Maximum}, but categories have no order. Remove that entry."));
        }

        bounded = bounded || (kind != ColumnKind.Categorical && options.Bounds.TryGetValue(Slot.Source, out bounds));
        return this with
        {
            Kind = kind,
            Bounds = bounded ? bounds : null,
            MostWholeLevels = options.MostWholeLevels,
            Time = kind is ColumnKind.Auto or ColumnKind.Integer ? TimeFormat.Of(Table, FirstSlot) : null,
        };
    }

    private static void CheckNames(IEnumerable<string> keys, string option, HashSet<string> names)
    {
        const int MostListed = 20;
        if (keys.FirstOrDefault(key => !names.Contains(key)) is { } unknown)
            throw new ArgumentException($"{option} names '{unknown}', which is not an input column or slot. {ValueText.UseOneOf(names, MostListed)}");
    }

    private static bool IsOneHot(Table table, int first, int count, TrainingContext context)
    {
        if (count > TableLimits.MostCategories)
        {
            throw new ArgumentException(
                $"'{table.Slots[first].Source}' has a one-hot block of {count} categories, and the limit is {TableLimits.MostCategories}. "
                + "Group the rare categories, or leave the column out.");
        }

        if (ReadBlock(table, first, count) is not null)
            return true;
        context.Info($"The {count} slots from '{table.Slots[first].Name}' are marked as one category, but some rows hold more than a single 1. "
            + "They are modelled as separate columns.");
        return false;
    }

    /// <summary>The place of each row's 1 in a block, or the block's width if it has none; null if the block is not one-hot.</summary>
    public static double[]? ReadBlock(Table table, int first, int count)
    {
        double[] hot = new double[table.RowCount];
        double[] values = new double[table.RowCount];
        var rows = new int[table.RowCount];
        Array.Fill(hot, count);
        for (int place = 0; place < count; place++)
        {
            SlotValues slot = table.Values[first + place];
            slot.CopyNonZerosTo(rows, values);
            for (int i = 0; i < slot.NonZeroCount; i++)
            {
                if (values[i] != 1 || hot[rows[i]] != count)
                    return null;
                hot[rows[i]] = place;
            }
        }

        return hot;
    }
}
