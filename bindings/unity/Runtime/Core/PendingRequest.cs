using System;
using System.Threading;
using System.Threading.Tasks;

namespace SentinelBridge
{
    /// <summary>A request and its task. Code that awaits the task goes on inside these calls, on the pumping thread.</summary>
    internal abstract class PendingRequest
    {
        public CancellationToken Cancellation;
        public CancellationTokenRegistration Registration;

        public abstract void Succeed(ClientEvent result);

        public abstract void Fail(SentinelException error);
    }

    internal sealed class PendingRequest<T> : PendingRequest
    {
        private readonly TaskCompletionSource<T> source = new TaskCompletionSource<T>();
        private readonly Func<ClientEvent, T> pick;

        public PendingRequest(Func<ClientEvent, T> pick) => this.pick = pick;

        public Task<T> Task => source.Task;

        public override void Succeed(ClientEvent result)
        {
            Registration.Dispose();
            // The result may have been waiting for this pump when the token was cancelled.
            if (Cancellation.IsCancellationRequested) source.TrySetCanceled(Cancellation);
            else source.TrySetResult(pick(result));
        }

        public override void Fail(SentinelException error)
        {
            Registration.Dispose();
            if (Cancellation.IsCancellationRequested) source.TrySetCanceled(Cancellation);
            else source.TrySetException(error);
        }
    }
}
