using System;
using System.Collections.Generic;
using System.Linq;
using System.Net.Http;
using System.Text;
using System.Threading;
using System.Threading.Tasks;

namespace SentinelBridge.Server
{
    /// <summary>
    /// A dedicated server's side of a gate. The server key comes from the environment variable SENTINEL_SERVER_KEY, and from
    /// nowhere else, since whatever is in a project can end up in a player's build. This assembly is left out of those.
    /// </summary>
    public sealed class SentinelVerifier : IDisposable
    {
        private const int TimeoutMs = 25000;
        /// <summary>Ids of any length, this many fit in one request.</summary>
        private const int IdsARequest = 200;

        private readonly HttpClient client = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false });
        private readonly GateLink gate;
        private readonly string audience;

        /// <param name="gateUrl">The gate's URL.</param>
        /// <param name="audience">The name of this server, for which players ask their tickets.</param>
        /// <exception cref="InvalidOperationException">SENTINEL_SERVER_KEY is not set.</exception>
        public SentinelVerifier(string gateUrl, string audience)
        {
            string key = Environment.GetEnvironmentVariable("SENTINEL_SERVER_KEY")?.Trim();
            if (string.IsNullOrEmpty(key)) throw new InvalidOperationException("Set SENTINEL_SERVER_KEY in the server's environment.");
            client.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", "Bearer " + key);
            gate = new GateLink(gateUrl, PostAsync);
            this.audience = audience;
        }

        /// <summary>Judges a player's ticket, and uses it up. The task never fails: a failure is a verdict that is not allowed.</summary>
        public Task<SentinelVerdict> VerifyAsync(string ticket, CancellationToken cancellation = default(CancellationToken)) =>
            gate.RunAsync(TimeoutMs, deadline => gate.PostAsync("/verify", $"{{\"ticket\":{Json.Quote(ticket)},\"audience\":{Json.Quote(audience)}}}", deadline), cancellation);

        /// <summary>Which of these devices are banned now. Ask every ten seconds or so.</summary>
        /// <exception cref="HttpRequestException">From the task, if the gate does not say.</exception>
        public async Task<string[]> FindBannedAsync(IEnumerable<string> deviceIds, CancellationToken cancellation = default(CancellationToken))
        {
            string[] ids = deviceIds.Where(id => id != null).Select(Json.Quote).ToArray();
            var banned = new List<string>();
            for (int start = 0; start < ids.Length; start += IdsARequest)
            {
                string json = $"{{\"deviceIds\":[{string.Join(",", ids.Skip(start).Take(IdsARequest))}]}}";
                SentinelVerdict reply = await gate.RunAsync(TimeoutMs, deadline => gate.PostAsync("/standing", json, deadline, "banned"), cancellation);
                cancellation.ThrowIfCancellationRequested();
                if (!(reply.Member("banned") is List<object> found)) throw new HttpRequestException(reply.ToString());
                banned.AddRange(found.OfType<string>());
            }
            return banned.ToArray();
        }

        public void Dispose() => client.Dispose();

        private async Task<(int status, string body)> PostAsync(string url, string json, CancellationToken cancellation)
        {
            using (var content = new StringContent(json, Encoding.UTF8, "application/json"))
            using (HttpResponseMessage response = await client.PostAsync(url, content, cancellation).ConfigureAwait(false))
            {
                string body = await response.Content.ReadAsStringAsync().ConfigureAwait(false);
                return ((int)response.StatusCode, body);
            }
        }
    }
}
