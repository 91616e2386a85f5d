using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.TreeFlow;
using ReturnRates;

var ml = new MLContext(seed: 1);
IDataView data = ml.Data.LoadFromEnumerable(Product.Simulate(count: 10_000, seed: 1));
Console.WriteLine("The data is simulated by this program: the sales and returns of 10,000 imaginary products.");

var shrinker = ml.Transforms.ShrinkRates(nameof(Product.Rate), nameof(Product.Returned), nameof(Product.Sold)).Fit(data);
IDataView scored = shrinker.Transform(data);
var products = ml.Data.CreateEnumerable<Product>(scored, reuseRowObject: false).Zip(scored.GetColumn<float[]>("RateInterval")).ToList();

Show("By the raw share returned, the worst products are those that hardly sold", product => (double)product.Returned / product.Sold);
Show("By the shrunken rate, they are the faulty ones", product => product.Rate);
Console.WriteLine($"\nOf all products, {1 - shrinker.Model.CumulativeDistribution(0.2):P1} truly have over a fifth returned.");

void Show(string title, Func<Product, double> badness)
{
    Console.WriteLine($"\n{title}:\nproduct  returned   shrunken   95% interval   truth");
    foreach (var (product, ends) in products.OrderByDescending(row => badness(row.First)).Take(5))
        Console.WriteLine($"{product.Name}  {$"{product.Returned}/{product.Sold}",9}   {product.Rate,8:P0}   {ends[0],4:P0} to {ends[1],4:P0}   {product.TrueRate,5:P0}");
}
