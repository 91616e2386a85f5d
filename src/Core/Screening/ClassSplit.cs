using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>How each class's weight divides at one cut of a Pólya tree.</summary>
/// <param name="Level">The cut's level; the first is 1.</param>
/// <param name="Firmness">The parameter of the Beta prior on the left share, for a prior strength of 1.</param>
/// <param name="Left">Each class's weight on one side.</param>
/// <param name="Right">Each class's weight on the other.</param>
internal readonly record struct ClassSplit(int Level, double Firmness, double[] Left, double[] Right)
{
    /// <summary>Whether two classes have weight here. If not, neither this cut nor any below it holds evidence.</summary>
    public bool IsShared => Left.Zip(Right).Count(sides => sides.First + sides.Second > 0) > 1;

    /// <summary>Divides a range of values before the index <paramref name="cut"/>.</summary>
    public static ClassSplit At(double[][] byClass, int start, int cut, int end, int level) =>
        new(level, level * level, Sums(byClass, start, cut), Sums(byClass, cut, end));

    /// <summary>Divides one tied value from the rest of a range, and takes it out of the counts. Its share may be anything, so the prior is loose.</summary>
    public static ClassSplit TakeTie(double[][] byClass, int start, int tie, int end, int level)
    {
        double[] tied = Sums(byClass, tie, tie + 1);
        foreach (double[] counts in byClass)
            counts[tie] = 0;
        return new(level, 1, tied, Sums(byClass, start, end));
    }

    /// <summary>The log marginal likelihood if each class has a Beta(a, a) share of its own.</summary>
    public double LogApart(double a) => Left.Zip(Right, (left, right) => NodeEvidence.LogBeta(a, a, left, right)).Sum();

    /// <summary>The log marginal likelihood if the classes have one Beta(a, a) share.</summary>
    public double LogTogether(double a) => NodeEvidence.LogBeta(a, a, Left.Sum(), Right.Sum());

    private static double[] Sums(double[][] byClass, int start, int end) =>
        Array.ConvertAll(byClass, counts => TensorPrimitives.Sum<double>(counts.AsSpan(start..end)));
}
