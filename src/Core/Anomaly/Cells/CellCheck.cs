using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Predicts one column from the others, once for each half of the training rows.</summary>
/// <param name="Index">The column's place.</param>
/// <param name="Column">Its classes and scores.</param>
/// <param name="Classes">Each half's prediction of the class.</param>
/// <param name="Numbers">Each half's prediction of the number; none if the column has too few numbers.</param>
/// <param name="Predictors">The columns that tell most about it, best first.</param>
internal sealed record CellCheck(int Index, CellColumn Column, ClassNode?[] Classes, NumberModel[] Numbers, int[] Predictors)
{
    /// <summary>The surprise of the class, and then the number's residuals.</summary>
    public const int MeasureCount = 1 + NumberModel.Ways;

    public void Measure(CellRow row, Halves judges, Span<float> measures)
    {
        double value = row.Values[Index];
        int ownClass = Column.ClassOf(value);
        bool isNumber = Numbers.Length > 0 && Column.IsNumber(value);
        double score = isNumber ? Column.Scores!.Score(value) : 0;
        Span<double> sums = stackalloc double[MeasureCount];
        sums.Fill(isNumber ? 0 : double.NaN);
        sums[0] = judges.Count * row.Rarities[Index];
        for (int half = judges.First; half < judges.End; half++)
        {
            sums[0] += ClassNode.Surprise(Classes[half], ownClass, row.Bins);
            if (isNumber)
                Numbers[half].AddResiduals(row, Index, score, sums[1..]);
        }

        for (int i = 0; i < MeasureCount; i++)
            measures[i] = Singles.Narrow(sums[i] / judges.Count);
    }

    /// <summary>The value that the rest of the row makes likeliest.</summary>
    public double Likeliest(CellRow row, int half)
    {
        Span<double> probabilities = stackalloc double[Column.Shares.Length];
        ClassNode.Share(Classes[half], 0, 1, row.Bins, probabilities);
        if (Numbers.Length == 0)
            probabilities[^1] = 0;

        int best = TensorPrimitives.IndexOfMax<double>(probabilities);
        if (best != Column.RestClass)
            return Column.Classes[best];

        for (int way = NumberModel.Ways - 1; way >= 0 && Numbers.Length > 0; way--)
        {
            // Two tight lines seldom both apply. If they do, the sum is the one that can be exact.
            if (way == NumberModel.ByProduct && Numbers[half].Sum is not null)
                continue;

            double value = Numbers[half].ValueAt(row, way, 0, Column.Scores!);
            if (double.IsFinite(value))
                return value;
        }

        return row.Values[Index];
    }

    public void Write(ModelWriter writer)
    {
        foreach (ClassNode? tree in Classes)
            ClassNode.Write(tree, writer);
        writer.WriteList(Numbers, number => number.Write(writer));
        writer.Write(Predictors);
    }

    public static CellCheck Read(ModelReader reader, int index, CellColumn[] columns)
    {
        CellColumn column = columns[index];
        ClassNode? ReadTree() => ClassNode.Read(reader, 0, column.Shares.Length, columns.Length);
        ClassNode?[] classes = [ReadTree(), ReadTree()];
        NumberModel[] numbers = reader.ReadList(() => NumberModel.Read(reader, columns.Length));
        ModelReader.Require(numbers.Length == 0 || (numbers.Length == 2 && column.Scores is not null), "a check does not match its column");
        return new(index, column, classes, numbers, reader.ReadInt32s(0, columns.Length - 1));
    }
}
