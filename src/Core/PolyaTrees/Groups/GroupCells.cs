namespace MLNet.TreeFlow;

/// <summary>
/// Each group's counts in the cells of a midpoint tree whose axes take turns. Only occupied cells are kept, so
/// thousands of small groups cost no more than their rows. Nodes are numbered as in a heap: the root is 1, and 2n and 2n + 1 halve n.
/// </summary>
internal sealed class GroupCells
{
    public const int MostDepth = 14;

    // The groups' runs of rising cells, end to end, and the rows before each entry.
    private readonly int[] _starts;
    private readonly int[] _cells;
    private readonly int[] _rowsBefore;

    private GroupCells(int dimensions, int depth, (int Cell, int Rows)[][] groups)
    {
        Dimensions = dimensions;
        Depth = depth;
        _starts = new int[groups.Length + 1];
        List<int> cells = [];
        List<int> rowsBefore = [0];
        for (int group = 0; group < groups.Length; group++)
        {
            foreach (var (cell, rows) in groups[group])
            {
                cells.Add(cell);
                rowsBefore.Add(rowsBefore[^1] + rows);
            }

            _starts[group + 1] = cells.Count;
        }

        _cells = [.. cells];
        _rowsBefore = [.. rowsBefore];
    }

    public int Dimensions { get; }

    public int Depth { get; }

    public int GroupCount => _starts.Length - 1;

    public int CellCount => 1 << Depth;

    public static GroupCells Of(UnitSample sample, int depth)
    {
        List<int>[] groups = [.. Enumerable.Range(0, Math.Max(1, sample.GroupCount)).Select(_ => new List<int>())];
        var point = new double[sample.Dimensions];
        for (int row = 0; row < sample.RowCount; row++)
        {
            for (int axis = 0; axis < point.Length; axis++)
                point[axis] = sample.Columns[axis][row];
            groups[sample.Groups?[row] ?? 0].Add(Cell(point, depth));
        }

        static (int Cell, int Rows)[] Occupied(List<int> cells) => [.. cells.CountBy(cell => cell).Select(pair => (pair.Key, pair.Value)).Order()];
        return new(sample.Dimensions, depth, Array.ConvertAll(groups, Occupied));
    }

    /// <summary>The cell that holds a point: its bits say left or right, from the root down.</summary>
    public static int Cell(ReadOnlySpan<double> point, int depth)
    {
        int cell = 0;
        for (int k = 0; k < depth; k++)
        {
            int slices = 2 << (k / point.Length);
            cell = (2 * cell) + (Math.Clamp((int)(point[k % point.Length] * slices), 0, slices - 1) & 1);
        }

        return cell;
    }

    /// <summary>A group at the root. The common density is that of a group without rows.</summary>
    public Visit Start(int group) => group == UnitDensity.Common ? new(1, 0, 0) : new(1, _starts[group], _starts[group + 1]);

    public (Visit Left, Visit Right) Halve(Visit visit)
    {
        int right = (2 * visit.Node) + 1;
        int firstRight = (right << (Depth - visit.Depth - 1)) - CellCount;
        int found = _cells.AsSpan(visit.From..visit.To).BinarySearch(firstRight);
        int middle = visit.From + (found < 0 ? ~found : found);
        return (new(right - 1, visit.From, middle), new(right, middle, visit.To));
    }

    public int Rows(Visit visit) => _rowsBefore[visit.To] - _rowsBefore[visit.From];

    /// <summary>For each node, the counts on both sides of every group that has rows there, in rising order.</summary>
    public List<(int Left, int Right)>[] CountsByNode()
    {
        List<(int, int)>[] counts = [.. Enumerable.Range(0, CellCount).Select(_ => new List<(int, int)>())];
        void Count(Visit visit)
        {
            if (visit.From == visit.To || visit.Node >= CellCount)
                return;
            var (left, right) = Halve(visit);
            counts[visit.Node].Add((Rows(left), Rows(right)));
            Count(left);
            Count(right);
        }

        for (int group = 0; group < GroupCount; group++)
            Count(Start(group));
        Array.ForEach(counts, list => list.Sort());
        return counts;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Dimensions);
        writer.Write(Depth);
        writer.Write(GroupCount);
        for (int group = 0; group < GroupCount; group++)
        {
            writer.Write(_starts[group + 1] - _starts[group]);
            for (int at = _starts[group]; at < _starts[group + 1]; at++)
            {
                writer.Write(_cells[at]);
                writer.Write(_rowsBefore[at + 1] - _rowsBefore[at]);
            }
        }
    }

    public static GroupCells Read(ModelReader reader)
    {
        int dimensions = reader.ReadInt32(1, HierarchicalPolyaTree.MostColumns);
        int depth = reader.ReadInt32(1, MostDepth);
        int total = 0;
        return new(dimensions, depth, reader.ReadList(() =>
        {
            int cell = -1;
            return reader.ReadList(() =>
            {
                cell = reader.ReadInt32(cell + 1, (1 << depth) - 1);
                int rows = reader.ReadInt32(1, int.MaxValue - total);
                total += rows;
                return (cell, rows);
            });
        }));
    }

    /// <summary>One group in one node, as the run of its entries that fall there.</summary>
    public readonly record struct Visit(int Node, int From, int To)
    {
        public int Depth => int.Log2(Node);
    }
}
