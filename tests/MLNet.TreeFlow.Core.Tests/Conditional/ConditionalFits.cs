namespace MLNet.TreeFlow.Core.Tests;

internal static class ConditionalFits
{
    /// <summary>Fits rows whose last values are the label.</summary>
    public static ConditionalTreeFlowModel Fit(double[][] rows, int labels = 1, ConditionalTreeFlowOptions options = null)
    {
        options ??= new();
        var table = Table.FromRows(rows);
        int features = table.Slots.Length - labels;
        return ConditionalTrainer.Fit(table.Slice(0, features), table.Slice(features, labels), options, Synthetic.Context(options));
    }

    public static double[] State(this ConditionalTreeFlowModel model, params double[] features)
    {
        var state = new double[model.StateWidth];
        model.Prepare(features, state);
        return state;
    }
}
