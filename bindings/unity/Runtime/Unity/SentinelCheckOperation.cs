using System.Threading.Tasks;
using UnityEngine;

namespace SentinelBridge
{
    /// <summary>A check for a coroutine to yield. Afterwards it has either a <see cref="Check"/> or an <see cref="Error"/>.</summary>
    public sealed class SentinelCheckOperation : CustomYieldInstruction
    {
        private readonly Task<SentinelCheck> task;

        internal SentinelCheckOperation(Task<SentinelCheck> task) => this.task = task;

        public override bool keepWaiting => !task.IsCompleted;

        public SentinelCheck Check => task.Status == TaskStatus.RanToCompletion ? task.Result : null;

        public SentinelException Error => SentinelException.Of(task);
    }
}
