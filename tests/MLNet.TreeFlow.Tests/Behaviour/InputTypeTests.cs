using System.Numerics;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class InputTypeTests
{
    private const int Rows = 2000;
    private static readonly double[] SkewedRates = [0.6, 0.3, 0.1];

    [Theory]
    [InlineData((sbyte)-100)]
    [InlineData((byte)200)]
    [InlineData((short)-30_000)]
    [InlineData((ushort)60_000)]
    [InlineData(-2_000_000_000)]
    [InlineData(4_000_000_000u)]
    [InlineData(-5_000_000_000L)]
    [InlineData(5_000_000_000ul)]
    [InlineData(-7f)]
    [InlineData(7d)]
    public void Every_numeric_type_is_learned_and_drawn_as_scalar_and_vector(object first) => AssertNumbersLearnedAndDrawn((dynamic)first);

    [Fact]
    public void Booleans_are_learned_and_drawn_as_scalar_and_vector() => AssertLearnedAndDrawn([true, false], [0.3, 0.7], null);

    [Fact]
    public void Texts_are_learned_and_drawn_as_scalar_and_vector() => AssertLearnedAndDrawn(["red", "Grün", "dark blue"], SkewedRates, null);

    [Theory]
    [InlineData((byte)1, (byte)3, (byte)0)]
    [InlineData((ushort)1, (ushort)3, (ushort)0)]
    [InlineData(1u, 3u, 0u)]
    [InlineData(1ul, 3ul, 0ul)]
    public void Keys_are_learned_and_drawn_as_scalar_and_vector<T>(T first, T last, T missing) =>
        AssertLearnedAndDrawn([first, last, missing], SkewedRates, new KeyDataViewType(typeof(T), 3));

    [Fact]
    public void Columns_given_by_name_score_like_the_same_values_in_one_vector()
    {
        var rows = Draw(500, random => random.Pair(0.8));
        var named = new Frame().With("A", Array.ConvertAll(rows, row => row[0])).With("B", Array.ConvertAll(rows, row => row[1]));
        var vector = Frame.OfRows(rows);

        Assert.Equal(vector.FitDensity().LogDensities(vector), named.FitDensity().LogDensities(named));
        Assert.Equal(vector.FitDetector().Scores(vector), named.FitDetector().Scores(named));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Unix_times_in_a_double_column_stay_distinct(double fraction)
    {
        // Floats are 128 apart here, so all of these times are one float.
        const double start = 1_700_000_000;
        var data = Frame.Of(Draw(Rows, random => start + random.Next(10) + 40 * random.Next(2) + fraction * random.NextDouble()));
        var probes = Frame.Of(start + 5, start + 25, start + 45);
        var flow = data.FitDensity();

        var densities = flow.Densities(probes);
        Assert.InRange(densities[0], 0.03, 0.07);
        Assert.InRange(densities[1], 0, 0.005);
        Assert.InRange(densities[2], 0.03, 0.07);
        Assert.Equal([false, true, false], data.FitDetector().Flags(probes));
        AssertAbove(19, flow.Sample(1000, seed: 1).Read<double>().Select(Math.Floor).Distinct().Count());
    }

    [Fact]
    public void A_sparse_vector_of_numbers_trains_and_scores_exactly_like_its_dense_twin() =>
        AssertSparseEqualsDense(random => random.Chance(0.7) ? 0 : random.Chance(0.1) ? float.NaN : (float)random.Gaussian(), null);

    [Fact]
    public void A_sparse_vector_of_Booleans_trains_and_scores_exactly_like_its_dense_twin() => AssertSparseEqualsDense(random => random.Chance(0.2), null);

    [Fact]
    public void A_sparse_vector_of_keys_trains_and_scores_exactly_like_its_dense_twin() =>
        AssertSparseEqualsDense(random => (uint)random.Skewed(), new KeyDataViewType(typeof(uint), 2));

    [Fact]
    public void A_sparse_vector_of_texts_trains_and_scores_exactly_like_its_dense_twin() =>
        AssertSparseEqualsDense(random => new[] { null, "a", "b" }[random.Skewed()], null);

    private static void AssertNumbersLearnedAndDrawn<T>(T first)
        where T : INumber<T> =>
        AssertLearnedAndDrawn([first, first + T.One, first + T.One + T.One], SkewedRates, null);

    private static void AssertLearnedAndDrawn<T>(T[] values, double[] rates, PrimitiveDataViewType type)
    {
        T Pick(Random random) => values[MathNet.Numerics.Distributions.Categorical.Sample(random, rates)];
        var scalars = new Frame().With("X", Draw(Rows, Pick), type);
        var vectors = new Frame().WithVector("X", Draw(Rows, random => new[] { Pick(random), Pick(random) }), type);
        var (scalarFlow, vectorFlow) = (scalars.FitDensity(), vectors.FitDensity());

        var alone = scalarFlow.Densities(new Frame().With("X", values, type));
        var paired = vectorFlow.Densities(new Frame().WithVector("X", Array.ConvertAll(values, value => new[] { value, values[0] }), type));
        var (drawnScalars, drawnVectors) = (scalarFlow.Sample(10 * Rows, seed: 1), vectorFlow.Sample(10 * Rows, seed: 1));
        Assert.Equal(scalars.Schema["X"].Type, drawnScalars.Schema["X"].Type);
        Assert.Equal(vectors.Schema["X"].Type, drawnVectors.Schema["X"].Type);
        foreach (var drawn in new[] { drawnScalars.Read<T>(), Array.ConvertAll(drawnVectors.Read<T[]>(), row => row[1]) })
        {
            Assert.Equal(values.ToHashSet(), drawn.ToHashSet());
            AssertRate(rates[0], drawn.Share(value => value.Equals(values[0])), Rows);
        }

        for (int i = 0; i < values.Length; i++)
        {
            AssertRate(rates[i], alone[i], Rows);
            AssertRate(rates[i] * rates[0], paired[i], Rows);
        }
    }

    private static void AssertSparseEqualsDense<T>(Func<Random, T> law, PrimitiveDataViewType type)
    {
        var rows = Draw(400, random => Enumerable.Range(0, 5).Select(_ => law(random)).ToArray());
        var (dense, sparse) = (new Frame().WithVector("X", rows, type), new Frame().WithVector("X", rows, type, sparse: true));

        var (flow, detector) = (dense.FitDensity(), dense.FitDetector());
        Assert.Equal(flow.LogDensities(dense), flow.LogDensities(sparse));
        Assert.Equal(flow.LogDensities(dense), sparse.FitDensity().LogDensities(sparse));
        Assert.Equal(detector.Scores(dense), detector.Scores(sparse));
        Assert.Equal(detector.Scores(dense), sparse.FitDetector().Scores(sparse));
    }
}
