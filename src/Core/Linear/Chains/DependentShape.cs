using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The linear dependent tail-free process (Müller and others 2015, section 6.3.3). Each split is a logistic regression, whose
/// coefficients at level m have the prior N(0, 2n(XᵀX)⁻¹ / (c m²)). The root's is fixed at ½, which keeps the median on the line.
/// </summary>
internal sealed class DependentShape : ErrorShape
{
    /// <summary>The paper's prior: c is Gamma(10, 1).</summary>
    private const double ConcentrationShape = 10;

    private const int Leaves = DependentLaw.Leaves;

    /// <summary>The root is node 1, and its split is fixed.</summary>
    private const int FirstFreeNode = 2;

    private readonly DesignMatrix _x;
    private readonly double[][] _meanProducts;
    private readonly CholeskyFactor _factor;
    private readonly double[][] _splits;
    private readonly HamiltonianStep[] _steps = [.. Enumerable.Range(0, Leaves).Select(_ => new HamiltonianStep())];
    private readonly double[] _trees;
    private double _concentration = ConcentrationShape;

    public DependentShape(DesignMatrix x)
    {
        _x = x;
        _meanProducts = x.Products(_ => 1.0 / x.RowCount);
        _factor = new(x.Width, (row, column) => _meanProducts[row][column]);
        _splits = [.. Enumerable.Range(0, Leaves).Select(_ => new double[x.Width])];
        _trees = new double[checked(x.RowCount * DependentLaw.TreeWidth)];
        BuildTrees();
    }

    /// <summary>A copy of each node's coefficients.</summary>
    public double[][] Splits => Array.ConvertAll(_splits, split => split.ToArray());

    public override SmoothTree TreeOf(int row) => new(TreeValues(row));

    public override void Update(ChainRows rows, Rng rng)
    {
        List<(int Row, bool GoesLeft)>[] visits = [.. _splits.Select(_ => new List<(int, bool)>())];
        for (int row = 0; row < rows.Count; row++)
        {
            for (int node = Leaves + rows.DrawLeaf(row, rng); node / 2 >= FirstFreeNode; node /= 2)
                visits[node / 2].Add((row, node % 2 == 0));
        }

        double rate = 1;
        var pull = new double[_x.Width];
        for (int node = FirstFreeNode; node < Leaves; node++)
        {
            double levelPrecision = Math.Pow(SmoothTree.LevelBelow(node), 2) / 2;
            MoveSplit(node, visits[node], rows.Values.Weights, _concentration * levelPrecision, rng);
            rate += levelPrecision * SquaredSize(_splits[node], pull) / 2;
        }

        _concentration = Math.Exp(BetaSampler.LogGamma(rng, ConcentrationShape + ((Leaves - FirstFreeNode) * _x.Width / 2.0))) / rate;
        BuildTrees();
        rows.Refresh();
    }

    private void MoveSplit(int node, List<(int Row, bool GoesLeft)> visits, double[] weights, double priorPrecision, Rng rng)
    {
        double LogDensity(double[] split, double[] gradient)
        {
            double logDensity = -priorPrecision * SquaredSize(split, gradient) / 2;
            TensorPrimitives.Multiply(gradient, -priorPrecision, gradient);
            foreach (var (row, goesLeft) in visits)
            {
                double left = Logistic.Probability(Math.Clamp(_x.Dot(row, split), -SmoothTree.LargestLogOdds, SmoothTree.LargestLogOdds));
                logDensity += weights[row] * Math.Log(goesLeft ? left : 1 - left);
                _x.AddRow(row, weights[row] * ((goesLeft ? 1 : 0) - left), gradient);
            }

            return logDensity;
        }

        // A row tells a logistic regression at most a quarter of what it would tell a linear one.
        double precision = priorPrecision + (visits.Sum(visit => weights[visit.Row]) / 4);
        _steps[node].Move(_splits[node], LogDensity, _factor, 1 / Math.Sqrt(precision), rng);
    }

    /// <summary>The mean square of a split's log-odds over the rows. Half its gradient is written too.</summary>
    private double SquaredSize(double[] split, double[] halfGradient)
    {
        for (int j = 0; j < split.Length; j++)
            halfGradient[j] = TensorPrimitives.Dot(_meanProducts[j], split);
        return TensorPrimitives.Dot(halfGradient, split);
    }

    private void BuildTrees()
    {
        for (int row = 0; row < _x.RowCount; row++)
            DependentLaw.BuildTree(_splits, _x.Row(row), TreeValues(row));
    }

    private Span<double> TreeValues(int row) => _trees.AsSpan(row * DependentLaw.TreeWidth, DependentLaw.TreeWidth);
}
