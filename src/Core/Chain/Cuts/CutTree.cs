using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A classifier of which side of a cut a value is on. It gives the log of the factor on the odds that the room alone sets.</summary>
internal sealed record CutClassifier(float Intercept, float Slope, BinEnsemble Trees)
{
    /// <summary>No side is ever more than about ten million times as likely as its room makes it.</summary>
    public const float LargestScore = 16;

    public double OddsFactor(in CutInputs inputs)
    {
        float score = Intercept + (Slope * inputs.Index) + (Trees.TreeCount > 0 ? Trees.Predict(inputs.Bins) : 0);
        return MathF.Exp(float.ClampNative(score, -LargestScore, LargestScore));
    }
}

/// <summary>What a column's classifiers see of a row: its predictors' bins, and the linear index of them.</summary>
internal readonly ref struct CutInputs(ReadOnlySpan<byte> bins, float index)
{
    public ReadOnlySpan<byte> Bins { get; } = bins;

    public float Index => index;
}

/// <summary>
/// A conditional tree (Wang, Awaya and Ma) on the unit interval: cuts within cuts, with a classifier at each. A side's odds
/// start from its room, so a side that the rules close gets nothing, and the result always integrates to 1.
/// </summary>
/// <param name="Point">Where this cut is.</param>
/// <param name="Classifier">Its classifier, or null if only the cuts below it have one.</param>
/// <param name="Left">The next cut below the point, if any.</param>
/// <param name="Right">The next cut above it, if any.</param>
internal sealed record CutTree(double Point, CutClassifier? Classifier, CutTree? Left, CutTree? Right)
{
    /// <summary>Trees are written and read by recursion, so their depth has a limit.</summary>
    public const int MostDepth = 40;

    /// <summary>The density at a point, and the probability below it. With no tree, the room is filled evenly.</summary>
    /// <param name="tree">The first cut.</param>
    /// <param name="unit">The point.</param>
    /// <param name="inputs">The row.</param>
    /// <param name="room">The row's room.</param>
    /// <param name="keepsRules">False for a value that breaks a rule, even if it lies in the allowed set.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Density, double Below) Evaluate(CutTree? tree, double unit, in CutInputs inputs, in Room room, bool keepsRules)
    {
        var walk = new CutWalk(room);
        while (tree is not null)
        {
            bool goesRight = unit >= tree.Point;
            walk.Weigh(tree, inputs);
            walk.Take(tree.Point, goesRight);
            tree = goesRight ? tree.Right : tree.Left;
        }

        return walk.At(unit, keepsRules);
    }

    /// <summary>The point that has a probability below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Quantile(CutTree? tree, double probability, in CutInputs inputs, in Room room)
    {
        var walk = new CutWalk(room);
        while (tree is not null)
        {
            walk.Weigh(tree, inputs);
            bool goesRight = walk.LiesRight(probability);
            walk.Take(tree.Point, goesRight);
            tree = goesRight ? tree.Right : tree.Left;
        }

        return walk.PointAt(probability);
    }

    public static void Write(ModelWriter writer, CutTree? tree) => writer.WriteOptional(tree, cut =>
    {
        writer.Write(cut.Point);
        writer.WriteOptional(cut.Classifier, classifier =>
        {
            writer.Write(classifier.Intercept);
            writer.Write(classifier.Slope);
            classifier.Trees.Write(writer);
        });
        Write(writer, cut.Left);
        Write(writer, cut.Right);
    });

    /// <param name="reader">The source.</param>
    /// <param name="width">The number of bins that the classifiers are given.</param>
    public static CutTree? Read(ModelReader reader, int width) => Read(reader, width, new(0, 1), 0);

    private static CutTree? Read(ModelReader reader, int width, ValueBounds stretch, int depth) => reader.ReadOptional(() =>
    {
        const float Largest = 1e6f;
        ModelReader.Require(depth < MostDepth, "a tree of cuts is too deep");
        double point = reader.ReadDouble(stretch.Minimum, stretch.Maximum);
        CutClassifier? classifier = reader.ReadOptional(() =>
            new CutClassifier(reader.ReadSingle(-Largest, Largest), reader.ReadSingle(-Largest, Largest), BinEnsemble.Read(reader, width)));
        CutTree? left = Read(reader, width, stretch with { Maximum = point }, depth + 1);
        CutTree? right = Read(reader, width, stretch with { Minimum = point }, depth + 1);
        return new CutTree(point, classifier, left, right);
    });
}
