namespace MLNet.TreeFlow.Tests;

/// <summary>A kind of table that every estimator must handle, made of columns of <see cref="TestRow"/>.</summary>
internal sealed record TableCase(string Name, params string[] Columns)
{
    public static readonly TableCase Mixed = new("mixed", "Input")
    {
        Prepare = ml => ml.Transforms.Categorical.OneHotEncoding("Hot", "Colour")
            .Append(ml.Transforms.Conversion.ConvertType("Whole", "Count"))
            .Append(ml.Transforms.Concatenate("Input", "Features", "Hot", "Whole", "Gappy", "MostlyZero")),
    };

    public static readonly TableCase ByName = new("by-name", "Features", "Count", "Colour", "Class", "Flag", "Gappy", "MostlyZero", "UnixSeconds", "Time")
    {
        Prepare = ml => ml.Transforms.Conversion.MapValueToKey("Class", "Key"),
    };

    public static readonly TableCase Business = new("business", "Price", "Ordered", "Shipped", "Due", "Colour");

    public static readonly TableCase Ruled = new("ruled", "Price", "Tax", "Total", "Colour", "Shade", "Paid");

    public static readonly TableCase[] All =
    [
        new("dense", "Features"),
        new("sparse", "Sparse"),
        new("weighted", "Features") { Weight = "Weight" },
        Mixed,
        ByName,
        new("one-scalar", "UnixSeconds"),
        new("integers", "I1", "U1", "Grid", "U2", "Count", "U4", "I8", "U8"),
        new("categories", "Flag", "Key", "Colour", "Words", "Switches"),
        new("times", "Time", "Stamp", "Duration"),
        Business,
        Ruled,
        Business with { Name = "copied", Copies = 3 },
        new("degenerate", "Input") { Prepare = ml => ml.Transforms.Concatenate("Input", "Constant", "AllMissing", "Features", "Features") },
    ];

    public string Weight { get; init; }

    /// <summary>How many times each training row occurs.</summary>
    public int Copies { get; init; } = 1;

    /// <summary>ML.NET stages that make the columns.</summary>
    public Func<MLContext, IEstimator<ITransformer>> Prepare { get; init; }
}
