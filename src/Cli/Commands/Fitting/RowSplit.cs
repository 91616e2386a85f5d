using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>A seeded split into training and held-out rows that takes the same share of each group, so that no class is lost to it.</summary>
internal sealed class RowSplit
{
    /// <summary>One row in so many is held out. More would measure the model better, and leave it less to learn from.</summary>
    private const int OneIn = 5;

    /// <summary>A large file holds out no more than this, so that its one fit has nearly all the rows and need not be repeated.</summary>
    private const int MostHeldOut = 10_000;

    /// <summary>A smaller table would give one row at most to measure by.</summary>
    private const int FewestRows = 10;

    private readonly IDataView _data;
    private readonly List<Role> _roles = [];

    /// <summary>Takes each row's group. A row with none is in neither part.</summary>
    public RowSplit(IDataView data, IEnumerable<object?> groups, int seed, int fewestGroups = 1)
    {
        _data = data;
        var members = new OrderedDictionary<object, List<int>>();
        foreach (object? group in groups)
        {
            if (group is not null)
            {
                if (!members.TryGetValue(group, out List<int>? rows))
                {
                    rows = [];
                    members[group] = rows;
                }

                rows.Add(_roles.Count);
                Count++;
            }

            _roles.Add(group is null ? Role.Unused : Role.Training);
        }

        int Share(List<int> rows) => (int)Math.Min(rows.Count / OneIn, (long)rows.Count * MostHeldOut / Count);
        if (Count < FewestRows || members.Values.Count(rows => Share(rows) > 0) < fewestGroups)
            return;

        var random = new Random(seed);
        foreach (List<int> rows in members.Values)
        {
            random.Shuffle(CollectionsMarshal.AsSpan(rows));
            foreach (int row in rows.Take(Share(rows)))
                _roles[row] = Role.HeldOut;

            HeldOutCount += Share(rows);
        }
    }

    private enum Role : byte
    {
        Unused,
        Training,
        HeldOut,
    }

    public int Count { get; }

    public int HeldOutCount { get; private set; }

    /// <summary>Whether the held-out rows are a large enough share to be worth a second fit on all rows.</summary>
    public bool Refits => Count <= OneIn * MostHeldOut || HeldOutCount == 0;

    public IDataView All => new RowSubset(_data, row => _roles[(int)row] != Role.Unused);

    public IDataView Training => new RowSubset(_data, row => _roles[(int)row] == Role.Training);

    public IDataView HeldOut => new RowSubset(_data, row => _roles[(int)row] == Role.HeldOut);

    /// <summary>Puts every copy of a row where its first one is, so that the model is not measured on rows that it learned from.</summary>
    public void KeepCopiesTogether() => KeepTogether([.. _data.Schema]);

    /// <summary>Puts the rows that agree in some columns where the first of them is. A row with nothing in them stays as it is.</summary>
    public void KeepTogether(DataViewSchema.Column[] columns)
    {
        var firstRoles = new Dictionary<ulong, Role>();
        foreach (var (row, cells) in ViewRows.Read(_data, columns).Index())
        {
            if (_roles[row] == Role.Unused || cells.All(cell => ResultWriter.ForJson(cell) is null))
                continue;
            ulong hash = CellText.Hash(string.Join('\0', cells.Select(CsvOutput.Spell)));
            if (!firstRoles.TryAdd(hash, _roles[row]))
                _roles[row] = firstRoles[hash];
        }

        HeldOutCount = _roles.Count(role => role == Role.HeldOut);
    }

    /// <summary>Holds out no row.</summary>
    public void UseAll()
    {
        CollectionsMarshal.AsSpan(_roles).Replace(Role.HeldOut, Role.Training);
        HeldOutCount = 0;
    }
}
