using Microsoft.ML.Data;

namespace QuickStart;

/// <summary>A row of penguins.csv. Text and missing measurements go into the model as they are.</summary>
internal class Penguin
{
    public static readonly string[] Columns =
        [nameof(Species), nameof(Island), nameof(BillLength), nameof(BillDepth), nameof(FlipperLength), nameof(BodyMass), nameof(Sex)];

    public static readonly string Heading = Format("species", "island", "bill mm", "depth mm", "flipper mm", "mass g", "sex");

    [LoadColumn(0)] public string Species { get; set; } = "";
    [LoadColumn(1)] public string Island { get; set; } = "";
    [LoadColumn(2)] public float BillLength { get; set; }
    [LoadColumn(3)] public float BillDepth { get; set; }
    [LoadColumn(4)] public float FlipperLength { get; set; }
    [LoadColumn(5)] public float BodyMass { get; set; }
    [LoadColumn(6)] public string Sex { get; set; } = "";

    public override string ToString() => Format(Species, Island, $"{BillLength:F1}", $"{BillDepth:F1}", $"{FlipperLength}", $"{BodyMass}", Sex);

    private static string Format(string species, string island, string bill, string depth, string flipper, string mass, string sex) =>
        $"{species,-10} {island,-10} {bill,7} {depth,8} {flipper,10} {mass,6}  {sex,-6}";
}

/// <summary>A penguin with the columns that the density and the detector add.</summary>
internal sealed class ScoredPenguin : Penguin
{
    public float LogDensity { get; set; }
    public float Score { get; set; }
    public float PValue { get; set; }
    public bool PredictedLabel { get; set; }
}
