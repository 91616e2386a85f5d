using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>The calculations that a regression makes its columns from. They share one preparation of each row.</summary>
internal sealed class DistributionOutputs(IRowDistributions model)
{
    private readonly Calculation _state = new(model.StateWidth, (rows, state) => model.Prepare(rows.Features, state)) { RowByRow = true };

    public delegate void FromState(ReadOnlySpan<double> state, Rows row, Span<double> results);

    /// <summary>The columns that a regression promises, given the type of its predictions.</summary>
    public static SchemaShape.Column[] Shape(PrimitiveDataViewType predicted) =>
    [
        Shapes.Scalar(ColumnNames.Score, predicted, ScoreAnnotations.Shape),
        Shapes.Vector(ColumnNames.Quantiles, predicted, Shapes.SlotNames),
        Shapes.Number(ColumnNames.LogDensity),
        Shapes.Number(ColumnNames.Cdf),
    ];

    public Calculation Mean() => Derive(1, (state, _, results) => results[0] = model.MomentsOf(state).Mean);

    public Calculation LogDensity() => Derive(1, (state, row, results) => results[0] = model.LogDensityOf(state, row.Labels[0]), usesLabel: true);

    public Calculation Cdf() => Derive(1, (state, row, results) => results[0] = model.CdfOf(state, row.Labels[0]), usesLabel: true);

    /// <summary>The quantiles in the order given, although the model wants them ascending.</summary>
    public Calculation Quantiles(double[] probabilities)
    {
        double[] ascending = [.. probabilities.Order()];
        int[] places = [.. probabilities.Select(probability => Array.BinarySearch(ascending, probability))];
        Calculation sorted = Derive(ascending.Length, (state, _, results) => model.QuantilesOf(state, ascending, results));
        return Derive(places.Length, (_, row, results) =>
        {
            ReadOnlySpan<double> quantiles = row.ResultsOf(sorted);
            for (int i = 0; i < places.Length; i++)
                results[i] = quantiles[places[i]];
        });
    }

    public Calculation Derive(int width, FromState compute, bool usesLabel = false, bool usesIds = false) =>
        new(width, (row, results) => compute(row.ResultsOf(_state), row, results)) { RowByRow = true, UsesLabel = usesLabel, UsesIds = usesIds };
}
