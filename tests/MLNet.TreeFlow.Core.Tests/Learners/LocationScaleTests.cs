namespace MLNet.TreeFlow.Core.Tests;

public class LocationScaleTests
{
    [Fact]
    public void Recovers_a_curve_and_its_growing_noise_despite_outliers()
    {
        var (x, y) = Draw(1500, 2, (row, noise) => Math.Sin(2 * row[0]) + (0.1 * Math.Exp(0.5 * row[1]) * noise));
        (y[3], y[500]) = (1e6f, -1e30f);
        LocationScale model = Fit(x, y).Model;

        foreach (float at in (float[])[-1, 0, 0.7f])
        {
            Assert.Equal(Math.Sin(2 * at), model.Predict([at, 0]).Location, 0.08);
            Assert.Equal(1, model.Predict([at, 1]).LogScale - model.Predict([at, -1]).LogScale, 0.35);
        }
    }

    [Fact]
    public void Held_out_values_do_not_fit_pure_noise()
    {
        var (x, y) = Draw(200, 40, (_, noise) => noise);
        FittedLocationScale fit = Fit(x, y, withScale: false);

        Assert.InRange(y.Zip(fit.Locations, (a, b) => (a - b) * (a - b)).Sum() / y.Sum(a => a * a), 0.93, 1.01);
        Assert.All(fit.LogScales, value => Assert.Equal(0, value));
        Assert.Equal(0, fit.Model.Predict(x.Row(0)).LogScale);
    }

    [Fact]
    public void Trees_learn_a_step()
    {
        var (x, y) = Draw(300, 3, (row, noise) => Math.Sign(row[0]) + (0.05 * noise));
        LocationScale model = Fit(x, y).Model;
        Assert.Equal(1, model.Predict([0.15f, 0, 0]).Location, 0.15);
        Assert.Equal(-1, model.Predict([-0.15f, 0, 0]).Location, 0.15);
    }

    [Fact]
    public void A_group_stays_in_one_fold_and_out_of_its_own_training_rows()
    {
        int[] groups = [.. Enumerable.Range(0, 40).SelectMany(group => Enumerable.Repeat(group, 1 + (group % 7)))];
        var x = new FeatureMatrix(groups.Length, 1) { Groups = groups };
        var folds = new Folds(x, new float[groups.Length], new float[groups.Length], new(1, new TreeFlowOptions()));
        int[][] heldOut = [.. Enumerable.Range(0, folds.Count).Select(folds.HeldOutRows)];

        Assert.Equal(Enumerable.Range(0, groups.Length), heldOut.SelectMany(rows => rows).Order());
        Assert.All(heldOut, (rows, fold) => Assert.Empty(Arrays.Gather(groups, rows).Intersect(Arrays.Gather(groups, folds.TrainingRows(fold)))));
        int training = EncodedTable.TrainingShare(groups.Length, groups);
        Assert.NotEqual(groups[training - 1], groups[training]);
    }

    [Fact]
    public void Cholesky_solves_as_a_library_does()
    {
        var root = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Random(9, 9, seed: 1);
        var matrix = root.TransposeAndMultiply(root);
        double[] values = root.Row(0).ToArray();
        new CholeskyFactor(9, matrix.At).Solve(values);
        Assert.All(matrix.Solve(root.Row(0)).Zip(values), pair => Assert.Equal(pair.First, pair.Second, 1e-8));
    }

    [Fact]
    public void Weights_count()
    {
        var (x, y) = Draw(300, 1, (_, noise) => Math.Sign(noise));
        LocationScale model = Fit(x, y, [.. y.Select(value => value > 0 ? 900f : 100f)], withScale: false).Model;

        Assert.Equal(0.8, model.Predict([0]).Location, 0.1);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(5, 3, 1)]
    [InlineData(12, 50, 1)]
    [InlineData(100, 0, 1)]
    [InlineData(100, 2, 0)]
    public void Scant_data_gives_a_finite_model_that_loads(int rows, int width, double spread)
    {
        var (x, y) = Draw(rows, width, (_, noise) => 1 + (spread * noise));
        FittedLocationScale fit = Fit(x, y);
        var (location, logScale, _) = LocationScale.Read(new(Bytes(fit.Model), ModelFile.FormatVersion), width).Predict(x.Row(0));

        Assert.InRange(location, y.Min() - 1e-6, y.Max() + 1e-6);
        Assert.InRange(logScale, -14, 2);
        Assert.All(fit.Locations.Concat(fit.LogScales), value => Assert.True(float.IsFinite(value)));
    }

    [Fact]
    public void Saved_bytes_are_the_same_at_any_thread_count_and_predict_the_same()
    {
        var (x, y) = Draw(150, 3, (row, noise) => (row[0] * row[1]) + (0.1 * noise));
        LocationScale model = Fit(x, y, options: new() { NumberOfThreads = 1 }).Model;

        Assert.Equal(Bytes(model), Bytes(Fit(x, y, options: new() { NumberOfThreads = 3 }).Model));
        Assert.Equal(model.Predict(x.Row(7)), LocationScale.Read(new(Bytes(model), ModelFile.FormatVersion), 3).Predict(x.Row(7)));
        Assert.Throws<InvalidDataException>(() => LocationScale.Read(new(Bytes(model), ModelFile.FormatVersion), 2));
    }

    [Fact]
    public void Stops_when_cancelled()
    {
        var (x, y) = Draw(100, 2, (_, noise) => noise);
        Assert.Throws<OperationCanceledException>(() => Fit(x, y, options: new() { CancellationToken = new(true) }));
    }

    [Theory]
    [InlineData(1, 3, 1)]
    [InlineData(7, 5, 32)]
    [InlineData(9, 2, 53)]
    public void Matrix_product_matches_a_plain_loop(int rows, int inner, int columns)
    {
        float[] left = Draw(inner, rows, (_, _) => 0).X.Values, right = Draw(inner, columns, (_, _) => 0).X.Values, result = new float[rows * columns];
        MatrixProduct.Multiply(left, 1, rows, right, rows, inner, columns, result);

        Assert.All(result, (value, at) => Assert.Equal(Enumerable.Range(0, inner).Sum(k => left[(k * rows) + (at / columns)] * right[(k * columns) + (at % columns)]), value, 1e-5));
    }

    private static (FeatureMatrix X, float[] Y) Draw(int rows, int width, Func<float[], double, double> label)
    {
        var (rng, x) = (new Rng(1), new FeatureMatrix(rows, width));
        for (int i = 0; i < x.Values.Length; i++)
            x.Values[i] = (float)rng.NextNormal();
        return (x, [.. Enumerable.Range(0, rows).Select(row => (float)label(x.Row(row).ToArray(), rng.NextNormal()))]);
    }

    private static FittedLocationScale Fit(FeatureMatrix x, float[] y, float[] weights = null, bool withScale = true, TreeFlowOptions options = null) =>
        LocationScaleFitter.Fit(x, y, weights, withScale ? LocationEffort.LocationAndScale : LocationEffort.Location, new Rng(2), new(1, options ?? new()));

    private static byte[] Bytes(LocationScale model)
    {
        var writer = new ModelWriter();
        model.Write(writer);
        return writer.Written.ToArray();
    }
}
