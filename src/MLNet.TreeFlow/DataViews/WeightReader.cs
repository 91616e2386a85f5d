using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Reads the current row's weight, which is 1 if there is no column of weights.</summary>
internal sealed class WeightReader(DataViewRow row, string? column)
{
    private readonly RowReader _reader = new(InputSet.Of(row.Schema, column), row);

    public double Read()
    {
        double weight = 1;
        _reader.ReadDense(new(ref weight));
        if (weight >= 0 && double.IsFinite(weight))
            return weight;
        throw new ArgumentException(FormattableString.Invariant($"Weight column '{column}' is {weight} in row {row.Position}, counting from 0. ")
            + "Use finite weights of 0 or more; 0 leaves a row out.");
    }
}
