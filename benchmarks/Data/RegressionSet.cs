namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A set with a scalar label in its last column, and its published splits.</summary>
internal sealed record RegressionSet(string DataPath, string SplitsPath, (double[][] Train, double[][] Test)[] Splits)
{
    public static RegressionSet Read(string name, Settings settings)
    {
        string folder = name switch
        {
            "boston" => "bostonHousing",
            "power" => "power-plant",
            "naval" => "naval-propulsion-plant",
            "protein" => "protein-tertiary-structure",
            _ => name,
        };
        var (data, splits) = (settings.DataFile("regression", folder, "data.csv"), settings.DataFile("regression", folder, "splits.txt"));
        var rows = DataFiles.ReadRows(data);
        return new RegressionSet(data, splits, [.. DataFiles.ReadSplits(splits).Take(settings.Splits).Select(test => DataFiles.Split(rows, test.Contains))]);
    }
}
