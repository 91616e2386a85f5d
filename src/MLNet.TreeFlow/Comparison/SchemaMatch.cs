using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Pairs the columns and slots of two schemas, and notes those that have no partner or cannot be compared.</summary>
internal sealed class SchemaMatch
{
    private const string OnlyInReference = "only in the reference.";
    private const string OnlyInCurrent = "only in the current data.";

    private readonly List<InputColumn> _reference = [];
    private readonly List<InputColumn> _current = [];
    private readonly bool _named;
    private readonly bool _alone;
    private int _referenceSlots;
    private int _currentSlots;

    /// <summary>Matches the named columns, or with null all of them but the weights.</summary>
    public SchemaMatch(DataViewSchema reference, DataViewSchema current, string[]? names, string? weightColumn)
    {
        string[] all = [.. reference.Concat(current).Where(column => !column.IsHidden).Select(column => column.Name).Distinct()];
        if (weightColumn is not null && !all.Contains(weightColumn))
            throw SchemaErrors.Missing(weightColumn, all);
        string[] wanted = names ?? [.. all.Where(name => name != weightColumn)];
        _named = names is not null;
        _alone = wanted.Length == 1;
        foreach (string name in wanted)
        {
            DataViewSchema.Column? before = reference.GetColumnOrNull(name);
            DataViewSchema.Column? now = current.GetColumnOrNull(name);
            if (before is null && now is null)
                throw SchemaErrors.Missing(name, all);
            if (before is null || now is null)
                Changes.Add(new(name, now is null ? OnlyInReference : OnlyInCurrent));
            else
                Match(before.Value, now.Value);
        }
    }

    /// <summary>What values stand for. Types of one meaning can be compared with each other.</summary>
    private enum Meaning
    {
        Number,
        Date,
        Duration,
        NamedCategory,
        UnnamedKey,
    }

    public InputSet Reference => new([.. _reference]);

    public InputSet Current => new([.. _current]);

    public List<SlotPair> Pairs { get; } = [];

    public List<ColumnNote> Changes { get; } = [];

    public List<ColumnNote> NotCompared { get; } = [];

    /// <summary>The columns and slots that only the reference has.</summary>
    public IEnumerable<string> Lost => Changes.Where(change => change.Message == OnlyInReference).Select(change => change.Name);

    /// <summary>The columns that could be read in the reference, and have changed too much to be compared.</summary>
    public List<string> Incomparable { get; } = [];

    private static bool IsReadable(DataViewType type) => type is not VectorDataViewType { IsKnownSize: false } && ItemType.Of(type) is not null;

    // A key's count follows the values that its sample happened to have, so it is no part of the type.
    private static string Describe(DataViewType type) => type switch
    {
        VectorDataViewType { IsKnownSize: false } vector => $"a vector of any number of {Describe(vector.ItemType)}",
        VectorDataViewType vector => FormattableString.Invariant($"a vector of {vector.Size} {Describe(vector.ItemType)}"),
        KeyDataViewType => "Key",
        _ => $"{type}",
    };

    private static Meaning MeaningOf(InputColumn column) => column.Item.Type switch
    {
        _ when column.Key is not null => column.Annotations.KeyValues.Length > 0 ? Meaning.NamedCategory : Meaning.UnnamedKey,
        NumberDataViewType => Meaning.Number,
        DateTimeDataViewType or DateTimeOffsetDataViewType => Meaning.Date,
        TimeSpanDataViewType => Meaning.Duration,
        _ => Meaning.NamedCategory,
    };

    private static Func<double, object> ValuesOf(InputColumn column) => column.Item.Type switch
    {
        DateTimeDataViewType => seconds => TimeValues.ToDateTime(seconds),
        DateTimeOffsetDataViewType => seconds => TimeValues.ToDateTimeOffset(seconds, TimeSpan.Zero),
        TimeSpanDataViewType => seconds => TimeValues.ToTimeSpan(seconds),
        _ => number => number,
    };

    private static bool HasDistinctSlotNames(InputColumn column) => column.Annotations.SlotNames.Distinct().Count(name => name.Length > 0) == column.SlotCount;

    /// <summary>
    /// Each reference slot's position in the current column, or −1: by name if the two share any, or else by position. Null if neither works.
    /// </summary>
    private static int[]? Partners(InputColumn before, InputColumn now)
    {
        bool areNamed = HasDistinctSlotNames(before) && HasDistinctSlotNames(now);
        if (areNamed && before.Annotations.SlotNames.Intersect(now.Annotations.SlotNames).Any())
        {
            var positions = now.Annotations.SlotNames.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
            return [.. before.Annotations.SlotNames.Select(name => positions.GetValueOrDefault(name, -1))];
        }

        return before.SlotCount == now.SlotCount && !areNamed ? [.. Enumerable.Range(0, now.SlotCount)] : null;
    }

    private void Match(DataViewSchema.Column reference, DataViewSchema.Column current)
    {
        string name = reference.Name;
        if (Describe(reference.Type) != Describe(current.Type))
            Changes.Add(new(name, $"was {Describe(reference.Type)}, and is now {Describe(current.Type)}."));
        if (!IsReadable(reference.Type) || !IsReadable(current.Type))
        {
            string reason = $"is {Describe(IsReadable(reference.Type) ? current.Type : reference.Type)}. {SchemaErrors.UseReadableTypes}";
            if (_named && !IsReadable(reference.Type))
                throw new ArgumentException($"Column '{name}' {reason}");
            NotCompared.Add(new(name, $"it {reason}"));
            if (IsReadable(reference.Type))
                Incomparable.Add(name);
            return;
        }

        InputColumn before = InputColumn.Of(reference);
        InputColumn now = InputColumn.Of(current);
        if (MeaningOf(before) != MeaningOf(now))
            Refuse(name, "its values are of different kinds in the two samples. Load or convert it the same way in both.");
        else if (Partners(before, now) is { } partners)
            Pair(before, now, partners);
        else
            Refuse(name, "its slots differ in number or in all their names. Build it the same way in both samples.");
    }

    private void Refuse(string name, string reason)
    {
        NotCompared.Add(new(name, reason));
        Incomparable.Add(name);
    }

    private void Pair(InputColumn before, InputColumn now, int[] partners)
    {
        bool rounds = before.Item is ItemType<float> != now.Item is ItemType<float>;
        bool mayBeRowNumber = !_named && before.Type is NumberDataViewType && before.Item.SlotType == SlotType.Whole;
        for (int slot = 0; slot < partners.Length; slot++)
        {
            string name = before.Describe(slot, _alone).Name;
            if (partners[slot] < 0)
            {
                Changes.Add(new(name, OnlyInReference));
                continue;
            }

            Pairs.Add(new(name, _referenceSlots + slot, _currentSlots + partners[slot])
            {
                ToValue = ValuesOf(before),
                RoundsToSingle = rounds,
                MayBeRowNumber = mayBeRowNumber,
            });
        }

        Changes.AddRange(Enumerable.Range(0, now.SlotCount).Except(partners).Select(slot => new ColumnNote(now.Describe(slot, _alone).Name, OnlyInCurrent)));
        _reference.Add(before);
        _current.Add(now);
        _referenceSlots += before.SlotCount;
        _currentSlots += now.SlotCount;
    }
}
